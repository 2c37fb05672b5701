import pytest
from hypothesis import given
from hypothesis import strategies as st

from petri_tss import NetBuilder

WORDS = ["a", "b", "c", "a (b)", "a (1)", "x"]


def places(**labels):
    builder = NetBuilder()
    for place, label in labels.items():
        builder.place(place, label=label)
    return builder.build()


@pytest.mark.parametrize(
    ("labels", "shown"),
    [
        ({"a": "b", "b": "a"}, ("b", "a")),
        ({"a": "two\n lines", "b": " "}, ("two lines", "b")),
        ({"a": "same", "b": "same"}, ("same (a)", "same (b)")),
        ({"f(1)": "f", "f(2)": "f"}, ("f(1)", "f(2)")),
        ({"a": "b", "b": None}, ("b (a)", "b (1)")),
        ({"a": "x" * 50 + "y" * 50}, ("x" * 40 + "…" + "y" * 40,)),
    ],
)
def test_nodes_are_shown_as_drawn(labels, shown):
    assert places(**labels).place_names == shown


@given(st.dictionaries(st.sampled_from(WORDS), st.none() | st.sampled_from(WORDS)))
def test_no_node_is_shown_under_the_drawn_name_of_another(labels):
    net = places(**labels)
    drawn = [label or place for place, label in labels.items()]
    assert len(set(net.place_names)) == len(drawn)
    for node, shown in enumerate(net.place_names):
        assert shown not in drawn[:node] + drawn[node + 1 :]
        assert net.place_words.nodes(shown, "label") == (node,)


def test_a_word_that_is_an_id_and_a_label_has_two_readings():
    words = places(p3="p4", p4="p3", p5="end").place_words
    assert (words.nodes("p4", "id"), words.nodes("p4", "label")) == ((1,), (0,))
    assert words.ambiguity("p4") == (
        "'p4' is the id of the place drawn as 'p3', and the label of the place with the id 'p3'"
    )
    assert [words.ambiguity(word) for word in ("p5", "end", "nothing")] == [None] * 3
    assert words.nodes("p5", "label") == words.nodes("end", "id") == (2,)
