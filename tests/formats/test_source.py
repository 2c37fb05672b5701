"""Bytes, files and limits."""

import codecs
import gc
import gzip
import io
import os
import sys

import pytest

from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached
from petri_tss.formats import limits
from petri_tss.formats.loading import load, loads
from petri_tss.formats.source import Source, read_bytes, read_text
from tests.formats.support import SAMPLES, outline, pnml, with_warnings

CONTENTS = {
    "pnml": pnml('\n<place id="NAME">\n<initialMarking><text> 2\n</text></initialMarking></place>\n'),
    "tina": "net n\npl {NAME} ( 2 )\n",
}


@pytest.mark.parametrize("format", CONTENTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_unicode_encodings_and_line_ends(format, encoding, mark, line_end):
    declaration = '<?xml version="1.0" encoding="UTF-16"?>' if format == "pnml" else ""
    text = f"{mark}\n\n{declaration}\n{CONTENTS[format]}".replace("NAME", "é表").replace("\n", line_end)
    net, warnings = with_warnings(loads, text.encode(encoding))
    assert (outline(net), warnings) == ("é表=2", [])


@pytest.mark.parametrize("format", CONTENTS)
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("windows-1251", "сеть"),
        ("Shift_JIS", "表示"),
        ("GB2312", "库所"),
        ("Big5", "許功"),
        ("EUC-KR", "장소"),
    ],
)
def test_declared_code_pages(format, encoding, name):
    declaration = (
        f"<?xml version='1.0' encoding='{encoding}'?>" if format == "pnml" else f"# coding: {encoding}"
    )
    net, warnings = with_warnings(
        loads, f"{declaration}\n{CONTENTS[format]}".replace("NAME", name).encode(encoding)
    )
    assert (net.places, warnings) == ((name,), [])


@pytest.mark.parametrize("padding", [0, 200_000])
def test_an_undeclared_code_page_is_assumed_with_one_warning(padding):
    net, warnings = with_warnings(loads, pnml(" " * padding + '<place id="5 €"/>').encode("cp1252"))
    assert net.places == ("5 €",)
    assert len(warnings) == 1 and "Windows-1252" in warnings[0]


def test_the_environment_or_known_names_settle_a_code_page(tmp_path, monkeypatch):
    (tmp_path / "p").write_bytes("live 表示\r\n".encode("cp932"))
    assert with_warnings(read_text, tmp_path / "p", names=["a", "表示"]) == ("live 表示\n", [])
    monkeypatch.setenv("PETRI_TSS_ENCODING", "shift_jis")
    assert with_warnings(read_text, tmp_path / "p") == ("live 表示\n", [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<?xml version='1.0' encoding='zlib'?><pnml/>", "encoding 'zlib' is not known"),
        (codecs.BOM_UTF8 + b"pl \xe9 (1)", "not valid utf-8"),
        (b"pl a\0\0", "a binary file, not text"),
        (gzip.compress(b"pl a")[:-5], "cut short"),
        (gzip.compress(b"pl a")[:-8] + bytes(8), "damaged"),
    ],
    ids=range(5),
)
def test_bad_bytes(content, message):
    with pytest.raises(InputError, match=message):
        loads(content)


def test_gzip_of_several_members_on_standard_input(monkeypatch):
    data = gzip.compress(b"pl a ") + gzip.compress(b"(3)") + bytes(9)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert outline(load("-")) == "a=3"


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs paths for pipes")
def test_a_pipe_serves_a_dialect_that_is_read_twice():
    reading, writing = os.pipe()
    with open(writing, "wb") as pipe:
        pipe.write((SAMPLES / "dots.pnml").read_bytes())
    with open(reading):
        assert outline(load(f"/dev/fd/{reading}")) == "a=3 | t: 2*a > a"


@pytest.mark.parametrize(
    ("asked", "hint"),
    [
        ("ovens.pnml", "; did you mean 'oven.pnml'?"),
        ("oven", "; did you mean 'oven.pnml'?"),
        ("Mill.pnml", f"; did you mean {os.path.join('nets', 'mill.pnml')!r}?"),
        ("protocol3.pnml", "; 'petri-tss example protocol3' writes protocol3.pnml into this folder"),
        ("zzz.pnml", ""),
    ],
)
def test_a_missing_file_suggests_a_near_one(asked, hint, tmp_path, monkeypatch):
    (tmp_path / "nets").mkdir()
    for name in ("oven.pnml", "oven.props", "nets/mill.pnml"):
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError) as caught:
        load(asked)
    assert str(caught.value) == f"{asked}: no such file{hint}"


def test_a_folder_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match="folder"):
        read_bytes(tmp_path)


@pytest.mark.parametrize(
    ("doctype", "message"),
    [
        ('[<!ENTITY a "aa"><!ENTITY b "&a;&a;">]', "entities are never expanded"),
        ('[<!ENTITY b SYSTEM "OUTSIDE">]', "entities are never expanded"),
        ('[<!ENTITY % b SYSTEM "OUTSIDE"> %b;]', "entities are never expanded"),
        ('SYSTEM "OUTSIDE"', "never opened"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(doctype, message, encoding, tmp_path):
    (tmp_path / "outside").write_text("1")
    text = f"<!DOCTYPE pnml {doctype}>" + pnml("<name><text>&b;</text></name>")
    with pytest.raises(InputError, match=message):
        loads(text.replace("OUTSIDE", str(tmp_path / "outside")).encode(encoding))


def test_a_harmless_doctype_is_accepted():
    assert loads("<!DOCTYPE pnml>" + pnml('<place id="p"/>')).places == ("p",)


@pytest.mark.parametrize("tag", ["page", "toolspecific"])
def test_nesting_limit(tag):
    def nested(depth):
        return pnml(f"<{tag}>" * depth + f"</{tag}>" * depth + '<place id="p"/>')

    assert loads(nested(limits.MAX_DEPTH - 10)).places == ("p",)
    for depth in (limits.MAX_DEPTH + 10, 100_000):
        with pytest.raises(InputError, match="deeper than the limit"):
            loads(nested(depth))


@pytest.mark.parametrize(
    "template",
    [
        pnml('<place id="p"><initialMarking><text>N</text></initialMarking></place>'),
        "pl p (N)",
        "PLACE p; MARKING p: N;",
        "pn [n] { places: p = N; }",
        ".type PN .places p .initial_marking {N*p}",
    ],
)
def test_number_limit(template):
    def with_digits(count):
        return "N".join(template.split("N")[:-1]) + "9" * count + template.split("N")[-1]

    assert loads(with_digits(limits.MAX_DIGITS)).marking == (10**limits.MAX_DIGITS - 1,)
    with pytest.raises(InputError, match="longer than the limit"):
        loads(with_digits(limits.MAX_DIGITS + 1))


@pytest.mark.parametrize(
    "value", ["1e999999999", "1e3000 * 1e3000", "(" * 500 + "1" + ")" * 500], ids=range(3)
)
def test_limits_on_arithmetic(value):
    with pytest.raises(InputError, match="the limit"):
        loads(f"pn [n] {{ places: p = {value}; }}")


def test_a_decompression_bomb_is_refused_long_before_the_limit():
    read = 0
    with pytest.raises(InputError, match="larger than the limit of 32 MiB"):
        for chunk in Source("bomb", content=gzip.compress(bytes(1 << 20)) * 40).chunks(32 << 20):
            read += len(chunk)
    assert read < 10 << 20


def test_a_file_past_the_size_limit_is_not_read(tmp_path):
    with open(tmp_path / "huge.pnml", "wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 2,048 MiB"):
        load(tmp_path / "huge.pnml")


@pytest.mark.parametrize("engine", ["native", "python"])
@pytest.mark.parametrize(
    ("template", "unit", "mebibytes"),
    [
        (pnml("{}"), "  ", 17),
        (pnml('<place id="{}"/>'), "aa", 17),
        (pnml('<place id="p"><name><text>{}</text></name></place>'), "xx", 17),
        (pnml("<!--{}-->"), "<a", 17),
        ("<!--{}-->" + pnml(""), "<a", 2),
        ("{}" + pnml(""), "  ", 2),
    ],
    ids=range(6),
)
def test_an_endless_token_is_refused(template, unit, mebibytes, engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    with pytest.raises(InputError, match=f"is longer than the limit of {mebibytes - 1} MiB"):
        loads(template.format(unit * (mebibytes << 19)))


@pytest.mark.parametrize("engine", ["native", "python"])
def test_long_tokens_within_the_limits_are_read(engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    comment = f"<!--{'x' * (limits.MAX_PROLOG - 100_000)}-->"
    assert loads(comment + pnml(" " * (15 << 20) + '<place id="p"/>')).places == ("p",)


@pytest.mark.parametrize("name", ["plain.pnml", "syntax.lola"])
def test_loading_obeys_the_budget_and_restores_the_collector(name):
    budget = Budget()
    budget.cancel()
    with pytest.raises(LimitReached):
        load(SAMPLES / name, budget=budget)
    assert gc.isenabled()
