"""What the tests of readers and writers share."""

import warnings
from pathlib import Path

from hypothesis import strategies as st

from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.formats.loading import loads
from petri_tss.formats.pnml import document, plain
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder

SAMPLES = Path(__file__).parent / "samples"
SAMPLE_FOLDERS = sorted(Path(__file__).parent.rglob("samples"))  # each is mutated and fuzzed


def outline(net):
    """A net in a line: "a=2 b<=3 | t: 2*a ?b !c ~d > b", where ? reads, ! inhibits and ~ resets."""

    def terms(pairs, mark=""):
        return [f"{mark}{'' if weight == 1 else f'{weight}*'}{net.places[p]}" for p, weight in pairs]

    places = [
        id
        + (f"={net.marking[p]}" if net.marking[p] else "")
        + (f"<={net.capacities[p]}" if p in net.capacities else "")
        for p, id in enumerate(net.places)
    ]
    parts = [" ".join(places)]
    for t, id in enumerate(net.transitions):
        tests = terms(net.reads.get(t, ()), "?") + terms(net.inhibitors.get(t, ()), "!")
        resets = [f"~{net.places[p]}" for p in net.resets.get(t, ())]
        parts.append(
            " ".join([f"{id}:", *terms(net.inputs[t]), *tests, *resets, ">", *terms(net.outputs[t])])
        )
    return " | ".join(parts).strip()


def with_warnings(function, *arguments, **options):
    """The function's result, and the text of each of our warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    return result, [str(warning.message) for warning in caught if warning.category is PetriTssWarning]


def pnml(body, net='id="n"'):
    return f"<pnml><net {net}>{body}</net></pnml>"


def check_any_input(data):
    """Loading ends in a sound net or in our own error, and the kernel agrees with its twin."""
    try:
        net, _ = with_warnings(loads, data)
    except InputError as error:
        assert error.source and str(error)
        return None
    assert len(set(net.places)) == len(net.places) == len(net.marking)
    assert len(set(net.transitions)) == len(net.transitions) == len(net.inputs) == len(net.outputs)
    assert all(tokens >= 0 for tokens in net.marking)
    for pairs in (*net.inputs, *net.outputs, *net.reads.values(), *net.inhibitors.values()):
        assert list(pairs) == sorted(dict(pairs).items())
        assert all(0 <= p < len(net.places) and weight > 0 for p, weight in pairs)
    if plain.read(Source("net", content=data)) is not None:
        assert with_warnings(document.read, Source("net", content=data), None) == (net, [])
    return net


NUMBERS = st.integers(1, 3) | st.just(10**30)
AWKWARD_NAMES = st.text(max_size=6) | st.sampled_from(
    [
        "p",
        "p_2",
        "1",
        "_1",
        "a1",
        "page",
        "tr",
        "net",
        "a b",
        " a",
        "{\\}",
        "#",
        '<&">',
        "=1+1",
        "a\nb",
        "%41",
        "é",
    ]
)


@st.composite
def nets(draw, names=AWKWARD_NAMES, numbers=NUMBERS, without=()):
    builder = NetBuilder(draw(st.sampled_from(["n", "a net", "<p>"])))
    coordinates = st.floats(-1e6, 1e6)
    labels = st.none() if "labels" in without else st.none() | names
    positions = st.none() if "positions" in without else st.none() | st.tuples(coordinates, coordinates)
    places = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    for id in places:
        tokens = draw(st.just(0) | numbers)
        capacity = None if "capacities" in without else draw(st.sampled_from([None, tokens, tokens + 2]))
        builder.place(id, tokens, label=draw(labels), capacity=capacity, position=draw(positions))
    kinds = [kind for kind in ("input", "output", "read", "inhibitor", "reset") if kind not in without]
    arcs = st.tuples(st.sampled_from(kinds), st.integers(0, len(places) - 1), numbers)
    for id in draw(st.lists(names, max_size=4, unique=True)):
        if "shared ids" in without and id in places:
            continue
        transition = builder.transition(id, label=draw(labels), position=draw(positions))
        for kind, place, weight in draw(st.lists(arcs, max_size=5)):
            builder.connect(kind, place, transition, weight)
    if "final markings" not in without:
        for marking in draw(
            st.lists(st.dictionaries(st.sampled_from(places), numbers, min_size=1), max_size=2)
        ):
            builder.final_marking(marking)
    return builder.build()
