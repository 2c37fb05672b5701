from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss.budget import Budget
from petri_tss.errors import InputError, LimitReached
from petri_tss.formats import limits
from petri_tss.formats.loading import loads
from petri_tss.formats.snakes import translation
from petri_tss.formats.snakes.conversion import from_snakes, to_snakes
from petri_tss.formats.snakes.library import snakes as s
from petri_tss.net.firing import successor
from tests.formats.support import SAMPLES, nets, outline, with_warnings

pytestmark = pytest.mark.filterwarnings("ignore:some transitions both take")
NOT_IN_SNAKES = ("labels", "positions", "capacities", "final markings", "shared ids")
BLACK_NETS = nets(st.sampled_from("abcdefgh"), st.integers(1, 3), without=NOT_IN_SNAKES)
X, Y = s.Variable("x"), s.Variable("y")


def coloured(places, *transitions, types=None):
    """Each transition is (guard, inputs, outputs), where the arcs map places to labels."""
    net = s.PetriNet("coloured")
    for name, tokens in places.items():
        net.add_place(s.Place(name, tokens, (types or {}).get(name)))
    for index, (guard, inputs, outputs) in enumerate(transitions):
        net.add_transition(s.Transition(f"t{index}", s.Expression(guard)))
        for place, label in inputs.items():
            net.add_input(place, f"t{index}", label.copy())
        for place, label in outputs.items():
            net.add_output(place, f"t{index}", label.copy())
    return net


def snakes_graph(net, most=None):
    """The edges that SNAKES finds from its first `most` states, and those states."""

    def tokens(marking):
        def name(place, value):
            shown = ", ".join(map(repr, value)) if isinstance(value, tuple) else repr(value)
            return place if value == s.dot else f"{place}({shown})"

        return frozenset(Counter(name(place, value) for place in marking for value in marking[place]).items())

    graph = s.StateGraph(net)
    states, edges = set(), Counter()
    for state in graph._build(most):
        graph.goto(state)
        states.add(tokens(graph[state]))
        for target, transition, _ in graph.successors(state):
            edges[tokens(graph[state]), transition.name, tokens(graph[target])] += 1
    return states, edges


def our_edges(net, states):
    def tokens(marking):
        return frozenset((place, count) for place, count in zip(net.places, marking, strict=True) if count)

    assert tokens(net.marking) in states
    edges = Counter()
    for state in states:
        marking = [dict(state).get(place, 0) for place in net.places]
        for t, id in enumerate(net.transitions):
            if (after := successor(net, marking, t)) is not None:
                edges[state, net.transition_labels.get(t, id), tokens(after)] += 1
    return edges


def assert_same_graph(original, most=None):
    net, _ = with_warnings(from_snakes, original)
    states, edges = snakes_graph(original, most)
    assert our_edges(net, states) == edges
    return net


@settings(max_examples=80)
@given(BLACK_NETS)
def test_round_trip_through_objects(net):
    assert from_snakes(to_snakes(net)) == net


@settings(max_examples=60)
@given(BLACK_NETS)
def test_snakes_fires_our_net_as_we_do(net):
    states, edges = snakes_graph(to_snakes(net), most=8)
    # SNAKES never fires a transition that has no input arc.
    sources = {t.name for t in to_snakes(net).transition() if not t.input()}
    assert Counter(edge for edge in our_edges(net, states) if edge[1] not in sources) == edges


@settings(max_examples=40)
@given(BLACK_NETS)
def test_files_that_snakes_writes(net):
    # SNAKES saves a MultiArc that holds a dot as a bare number, whatever else is in it.
    net = replace(
        net,
        inputs=tuple(
            () if t in {*net.reads, *net.inhibitors, *net.resets} else pairs
            for t, pairs in enumerate(net.inputs)
        ),
    )
    assert loads(s.dumps(to_snakes(net))) == net


VALUES = st.sampled_from([0, 1, 2])
INPUTS = st.sampled_from(
    [X, X, s.MultiArc([X, Y]), s.MultiArc([X, s.Value(1)]), s.Test(X), s.MultiArc([X, s.Test(s.Value(0))])]
)
MORE_INPUTS = st.sampled_from([X, Y, s.Value(2), s.Test(s.MultiArc([X, X])), s.Flush("all")])
OUTPUTS = st.sampled_from(
    [
        X,
        s.Value(0),
        s.Expression("(x + 1) % 3"),
        s.Expression("x + 1"),
        s.MultiArc([X, X]),
        s.Flush("range(x)"),
    ]
)


@st.composite
def coloured_transitions(draw):
    first, second, _ = draw(st.permutations("abc"))
    if draw(st.integers(0, 4)) == 0:  # SNAKES can fire an Inhibitor only where no variable is bound
        inhibitor = s.Inhibitor(draw(st.sampled_from([X, s.Value(1), s.MultiArc([X, X])])))
        return "True", {first: s.Value(draw(VALUES)), second: inhibitor}, {second: s.Value(draw(VALUES))}
    inputs = {first: draw(INPUTS)} | draw(st.dictionaries(st.just(second), MORE_INPUTS))
    guard = draw(st.sampled_from(["True", "x > 0", "x != 1"]))
    return guard, inputs, draw(st.dictionaries(st.sampled_from("abc"), OUTPUTS, max_size=2))


@settings(max_examples=80)
@given(
    st.fixed_dictionaries({name: st.lists(VALUES, min_size=1, max_size=3) for name in "abc"}),
    st.lists(coloured_transitions(), min_size=1, max_size=3),
)
def test_an_unfolded_net_has_the_state_graph_of_the_original(places, transitions):
    original = coloured(places, *transitions, types=dict.fromkeys("abc", s.Range(0, 4)))
    assert assert_same_graph(original, most=15).unfolded


def test_tuples_strings_dots_and_globals():
    pair = s.Tuple([X, Y])
    net = coloured(
        {"jobs": [("a", 1), ("b", 2), 7], "turn": [s.dot], "done": []},
        ("y <= LIMIT", {"jobs": pair, "turn": s.Value(s.dot)}, {"done": s.Tuple([Y, s.Expression("x * 2")])}),
    )
    net.globals["LIMIT"] = 1
    assert outline(assert_same_graph(net)).endswith(
        "done(1, 'aa') | t0(x='a', y=1): jobs('a', 1) turn > done(1, 'aa')"
    )


def test_variables_over_black_tokens_need_no_unfolding():
    net = from_snakes(coloured({"a": [s.dot] * 2, "b": []}, ("True", {"a": s.MultiArc([X, Y])}, {"b": X})))
    assert (outline(net), net.unfolded) == ("a=2 b | t0: 2*a > b", False)


def test_an_inhibitor_with_a_condition():
    inhibitor = s.Inhibitor(X, s.Expression("x > 1"))
    net = from_snakes(coloured({"a": [1, 2, 3]}, ("True", {"a": inhibitor}, {})))
    assert outline(net) == "a(1)=1 a(2)=1 a(3)=1 | t0: !a(2) !a(3) >"


def test_a_transition_that_nothing_enables_is_named():
    net, warnings = with_warnings(from_snakes, coloured({"a": [1]}, ("x > 1", {"a": X}, {})))
    assert net.transitions == () and warnings == ["left out the transitions that no binding enables: t0"]


@pytest.mark.parametrize("expression", ["x + 1", "x * x", "10 // (x - 1) - 9 if x < 3 else x - 1"])
def test_values_that_only_scarce_tokens_keep_finite(expression, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNFOLDING", 200)
    step = "True", {"n": X, "fuel": s.Value(s.dot)}, {"n": s.Expression(expression)}
    assert len(assert_same_graph(coloured({"n": [3], "fuel": [s.dot] * 2}, step)).transitions) == 2


@pytest.mark.parametrize(
    ("label", "cause"),
    [
        ("x + 1", "more places than the limit of 200"),
        ("x * x", "grow without limit"),
        ("(x, x)", "grow without limit"),
        ("x / 0", "it raises ZeroDivisionError"),
    ],
)
def test_what_cannot_be_unfolded_is_refused_by_name(label, cause, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNFOLDING", 200)
    with pytest.raises(InputError, match=f"coloured net 'coloured' cannot be unfolded: .*{cause}"):
        from_snakes(coloured({"n": [2]}, ("True", {"n": X}, {"n": s.Expression(label)})))


def test_limits_on_the_work(monkeypatch):
    net = coloured({"a": range(100)}, ("x < 0", {"a": s.MultiArc([X, Y])}, {}))
    with pytest.raises(LimitReached):
        from_snakes(net, budget=Budget(1e-9))
    monkeypatch.setattr(translation, "MAX_STEPS", 1000)
    with pytest.raises(InputError, match="limit of 1,000 steps"):
        from_snakes(net)


def test_a_flush_that_feeds_an_output_is_refused():
    net = coloured({"a": [s.dot], "b": []}, ("True", {"a": s.Flush("x")}, {"b": s.Flush("x")}))
    with pytest.raises(InputError, match="arc from 't0' to 'b' depends on the marking"):
        from_snakes(net)


def test_a_file_whose_bare_number_may_hide_a_colour_is_refused():
    net = coloured({"a": [s.dot, 1]}, ("True", {"a": s.MultiArc([s.Value(s.dot), X])}, {}))
    with pytest.raises(InputError, match="bare number"):
        loads(s.dumps(net))


def test_a_coloured_file_without_code_unfolds_like_the_live_net():
    types = {"a": s.tNatural | s.tString | s.CrossProduct(s.tInteger, s.tBoolean), "b": s.Range(0, 2)}
    places = {"a": [1, 5, "x", (-1, True)], "b": []}
    net = coloured(places, ("True", {"a": s.Tuple([X, Y])}, {"a": s.Value(0)}), types=types)
    assert loads(s.dumps(net)) == assert_same_graph(net)


def test_what_snakes_cannot_hold_is_warned_of():
    net = replace(loads("tr a a ->"), capacities={0: 1})
    converted, warnings = with_warnings(to_snakes, net)
    assert [t.name for t in converted.transition()] == ["a_2"]
    assert len(warnings) == 2 and "capacities" in warnings[1]
    with pytest.raises(InputError, match="takes a SNAKES PetriNet"):
        from_snakes(net)


def test_a_place_that_is_taken_from_and_read_gets_a_warning():
    _, warnings = with_warnings(to_snakes, SAMPLES.parent / "written" / "take-and-test.net")
    assert len(warnings) == 1 and "read a place: t; SNAKES saves such a pair as one input arc" in warnings[0]
    assert with_warnings(to_snakes, loads("tr t a b?1 -> c"))[1] == []


def test_the_unfolding_keeps_its_drawing():
    original = coloured({"a": [1, 2, 2], "b": []}, ("x > 5", {"a": X}, {}), ("True", {"a": X}, {"b": X}))
    net, _ = with_warnings(from_snakes, original)
    assert outline(net.folding.net) == "a=3 b | t0: > | t1: a > b"
    assert [net.places[p] for p in net.place_words.nodes("b", "id")] == ["b(1)", "b(2)"]
    assert [net.transition_names[t] for t in net.transition_words.nodes("t1", "id")] == ["t1(x=1)", "t1(x=2)"]
