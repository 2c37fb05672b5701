"""The result does not depend on the engine, or on where the pieces of a file end."""

import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss import native
from petri_tss.errors import InputError
from petri_tss.formats import limits, source
from petri_tss.formats.loading import loads
from petri_tss.formats.pnml import document, plain
from petri_tss.formats.saving import dumps
from petri_tss.formats.source import Source
from tests.formats.support import SAMPLES, check_any_input, nets, pnml, with_warnings

needs_kernel = pytest.mark.skipif(native.kernel("pnml") is None, reason="the kernel is not built")
SPECIAL = ("read", "inhibitor", "reset", "capacities", "final markings", "shared ids")


class Pieces(Source):
    def __init__(self, text, size):
        super().__init__("net", content=text)
        start = text.index("?>") + 2
        self.pieces = [text[:start], *(text[at : at + size] for at in range(start, len(text), size))]

    def texts(self):
        return iter(self.pieces)


@pytest.mark.parametrize(
    "name", ["plain.pnml", "references.pnml", "several_nets.pnml", "prom.pnml", "dots.pnml"]
)
@pytest.mark.parametrize("size", [1, 7, 90])
def test_any_size_of_piece(name, size):
    text = (SAMPLES / name).read_text(encoding="utf-8-sig")
    whole = with_warnings(document.read, Source("net", content=text), None)
    assert with_warnings(document.read, Pieces(text, size), None) == whole


@needs_kernel
@pytest.mark.parametrize("size", [1, 2, 7, 90])
def test_the_kernel_with_any_size_of_piece(size):
    text = (SAMPLES / "plain.pnml").read_text(encoding="utf-8")
    assert plain.read(Pieces(text, size)) == document.read(Source("net", content=text), None)


@needs_kernel
@settings(max_examples=60)
@given(nets(st.text("abé", min_size=1, max_size=3), st.integers(1, 10**17), without=SPECIAL))
def test_the_kernel_reads_standard_nets_itself(net):
    assert plain.read(Source("net", content=dumps(net))) == net


def test_parallel_weights_past_a_machine_word():
    arc = f'<arc source="p" target="t"><inscription><text>{10**18 - 1}</text></inscription></arc>'
    net = check_any_input(pnml('<place id="p"/><transition id="t"/>' + arc * 20))
    assert net.inputs == (((0, 20 * (10**18 - 1)),),)


def test_positions_of_several_pages_are_dropped():
    page = '<page><place id="{}"><graphics><position x="1" y="1"/></graphics></place></page>'
    assert check_any_input(pnml(page.format("a") + "<page/>")).place_positions == {0: (1, 1)}
    assert check_any_input(pnml(page.format("a") + page.format("b"))).place_positions == {}


def test_a_character_that_spans_two_pieces():
    name = "表" * source._CHUNK
    assert check_any_input(pnml(f'<place id="{name}"/>').encode()).places == (name,)


def test_the_python_reader_holds_no_tree(tmp_path):
    path = tmp_path / "long.pnml"
    arc = f'<arc id="{"a" * 200}" source="p" target="t"/>'
    path.write_text(pnml(f'<page><place id="p"/><transition id="t"/>{arc * 20_000}</page>'))
    tracemalloc.start()
    try:
        net = document.read(Source(path), None)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert net.inputs == (((0, 20_000),),)
    assert peak < path.stat().st_size / 3


def drawn(arc):
    at = '<graphics><position x="{}" y="0"/></graphics>'
    return pnml(f'{arc}<place id="p">{at.format(0)}</place><transition id="t">{at.format(200)}</transition>')


def graphics(*points):
    return "<graphics>" + "".join(f'<position x="{x}" y="{y}"/>' for x, y in points) + "</graphics>"


def path(x, y, *points):
    return "".join(f'<arcpath {x}="{a}" {y}="{b}"/>' for a, b in points)


@pytest.mark.parametrize(
    ("ends", "content", "kind"),
    [
        ("pt", graphics((50, 70), (90, 70)), "input"),
        ("tp", graphics((50, 70), (90, 70)), "output"),
        ("pt", graphics((9, 0), (50, 70), (90, 70), (190, 5)), "input"),
        ("tp", graphics((90, 70), (50, 70)) + '<type value="inhibitor"/>', "inhibitor"),
        ("pt", graphics((70, 90), (110, 90)) + '<toolspecific tool="WoPeD"/>', "input"),
        ("pt", "<graphics/>" + path("x", "y", (1, 1), (62, 82), (102, 82), (2, 2)), "input"),
        ("pt", path("xCoord", "yCoord", (1, 1), (65, 85), (105, 85), (2, 2)), "input"),
    ],
)
def test_bends(ends, content, kind):
    net = check_any_input(drawn(f'<arc source="{ends[0]}" target="{ends[1]}">{content}</arc>'))
    assert net.bends == {(kind, 0, 0): ((50, 70), (90, 70))}


def test_bends_that_mean_nothing_are_dropped():
    arc = '<arc source="p" target="t">{}</arc>'
    assert check_any_input(drawn(arc.format(graphics((50, 70), ("nan", 1))))).bends == {}
    second_page = '<page><place id="q"/></page>'
    assert check_any_input(drawn(arc.format(graphics((50, 70))) + second_page)).bends == {}


@needs_kernel
def test_the_kernel_reads_bends_itself():
    text = drawn(f'<arc source="t" target="p">{graphics((5, 70))}</arc>')
    assert plain.read(Source("net", content=text)).bends == {("output", 0, 0): ((5, 70),)}


def test_silent_transitions():
    marks = [
        '<toolspecific tool="ProM" activity="pay"/>',
        '<toolspecific tool="ProM" activity="$invisible$"/>',
        '<toolspecific tool="StochasticPetriNet"><property key="invisible">false</property></toolspecific>',
        '<toolspecific tool="StochasticPetriNet"><property key="invisible">true</property></toolspecific>',
    ]
    body = "".join(f'<transition id="t{n}">{mark}</transition>' for n, mark in enumerate(marks))
    assert check_any_input(pnml(body + '<transition id="u" invisible="true"/>')).silent == {1, 3, 4}


@needs_kernel
@pytest.mark.parametrize("piece", ["x" * 1000, "x" * 1000 + "<!---->"])
def test_the_kernel_leaves_long_runs_to_its_twin(piece):
    text = pnml(f"<toolspecific>{piece * (limits.MAX_RUN // 2000)}</toolspecific>")
    assert plain.read(Source("net", content=text)) is None
    assert plain.read(Source("net", content=text.replace(piece, piece + "<a/>"))) is not None


@pytest.mark.parametrize("engine", ["native", "python"])
def test_both_engines_keep_the_limits_on_length(engine, monkeypatch):
    monkeypatch.setenv("PETRI_TSS_ENGINE", engine)
    with pytest.raises(InputError, match="longer than the limit of 16 MiB"):
        loads(pnml(f'<place id="a"><name><text>{"x" * (17 << 20)}</text></name></place>'))
    with pytest.raises(InputError, match="before the first element is longer than the limit of 1 MiB"):
        loads(f'<?xml version="1.0"?><!--{"x" * (2 << 20)}-->' + pnml('<place id="a"/>'))
