"""Detection, the search of a folder, errors and the manual all follow the table of formats."""

import gzip
import re
from pathlib import Path

import pytest

from petri_tss.errors import InputError
from petri_tss.formats.detection import head, recognised
from petri_tss.formats.loading import is_net_file, load, loads
from petri_tss.formats.source import Source
from petri_tss.formats.table import FORMATS
from tests.formats.support import SAMPLE_FOLDERS, SAMPLES

MANUAL = Path(__file__).parents[2] / "docs" / "formats.md"
POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n"


def test_the_manual_lists_every_format_with_its_endings():
    table = MANUAL.read_text(encoding="utf-8").partition("\n| Format | Endings |")[2].partition("\n\n")[0]
    rows = [line.split(" | ")[:2] for line in table.splitlines()[2:]]
    found = {re.sub(r"[|`\[\]]|\(.*\)", "", name).strip(): endings for name, endings in rows}
    assert found.pop("Incidence matrix") == "none"
    for format in FORMATS:
        own, shared = (
            " ".join(f"`{end}`" for end in ends) for ends in (format.endings, format.shared_endings)
        )
        assert found.pop(format.name) == f"{own} ({shared})".removesuffix(" ()").strip()
    assert not found


def test_every_format_has_a_sample_to_mutate():
    samples = (path for folder in SAMPLE_FOLDERS for path in folder.rglob("*") if path.is_file())
    assert {recognised(head(Source(path))) for path in samples} >= set(FORMATS)


def test_an_unknown_file_gets_the_list_of_formats():
    with pytest.raises(InputError, match="not recognised") as caught:
        loads("hello")
    assert all(format.name in caught.value.cause for format in FORMATS)


def test_which_files_a_search_takes(tmp_path):
    taken = {f"broken{ending.upper()}": b"?" for format in FORMATS for ending in format.endings}
    taken |= {f"pointer{ending}": POINTER for format in FORMATS for ending in format.shared_endings}
    taken |= {
        "a.xml": b"<pnml>",
        "broken.xml": b"<?xml <pnml>",
        "petriflow.xml": b"<document><place><id>",
        "a.net.gz": gzip.compress(b"tr t"),
        "cut.net.gz": gzip.compress(b"tr t")[:-9],
        "greatspn.net": b"|0|\r\n|",
        "a.apt": b".type PN",
        "a.g": b"# a\n.model m\n.graph\n",
    }
    left = {
        "b.xml": b"<testsuite/>",
        "pom.xml": b"<project><modelVersion/></project>",
        "letter.xml": b"<document><p>Dear</p></document>",
        "roads.xml": b"<net><edge/></net>",
        "b.net": b"*Vertices 3",
        "b.apt": b".type LTS",
        "b.g": b"grammar Calculator;",
        "states.g": b".inputs a\n.state graph\n",
        "b.txt": b"tr t",
        "table.csv": b"place,t\np,1\n",
        "table.mat": b"1 1\n1\n",
        "table.net": b"1 -1\n-1 1\n",
    }
    for name, content in (taken | left).items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "folder.pnml").mkdir()
    assert {path.name for path in tmp_path.iterdir() if is_net_file(path)} == taken.keys()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("load a.net\nload b.ndr\nsync 2\n", "Tina script"),
        ("new\ntr t p -> q\nren b/a\n", "Tina script"),
        ("|256\n%\n|\n", "GreatSPN's .def file"),
        ("digraph G { p -> t }", "Graphviz"),
        ('place "p" init 1;\ntrans "t" in "p";', "Woflan or ProM"),
        ('<bpmn:definitions xmlns:bpmn="b"/>', "BPMN"),
        ('<net xmlns="http://pdv.cs.tu-berlin.de/TimeNET/schema/eDSPN"><place id="p"/></net>', "TimeNET"),
        (b"%PDF-1.4\n\xe2\xe3", "a picture"),
        (b"\xfd7zXZ\x00\x00", "archive other than gzip"),
    ],
    ids=range(9),
)
def test_a_file_that_we_cannot_read_is_named(content, message):
    with pytest.raises(InputError, match=message):
        loads(content)


def test_a_command_within_a_name_makes_no_script():
    assert loads("tr t {p\nmerge 2\n} ->").places == ("p\nmerge 2\n",)


def test_any_amount_of_comments_may_come_first():
    assert loads(f"# {'x' * 2000}\n" * 1000 + "pl p").places == ("p",)


@pytest.mark.parametrize(
    ("rows", "message"), [("places", "--rows is for an incidence matrix"), ("columns", "rows must be")]
)
def test_rows_are_for_matrices_alone(rows, message):
    with pytest.raises(InputError, match=message):
        load(SAMPLES / "plain.pnml", rows=rows)


def test_a_net_knows_its_file():
    assert (load(SAMPLES / "plain.pnml").file, loads("pl p").file) == (str(SAMPLES / "plain.pnml"), None)


@pytest.mark.parametrize(
    "table", ["net 3\nplace,t,u\na,1,-1\nb,-1,1\n", "tr 1 -1\npl -1 1\n", "PLACE\tt\tu\na\t1\t-1\nb\t-1\t1\n"]
)
def test_a_table_that_opens_as_a_net_does(table, tmp_path):
    (tmp_path / "table.tsv").write_text(table)
    for net in (load(tmp_path / "table.tsv"), loads(table, rows="places")):
        assert (net.inputs, net.outputs) == ((((1, 1),), ((0, 1),)), (((0, 1),), ((1, 1),)))
