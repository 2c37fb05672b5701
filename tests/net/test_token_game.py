from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss.net.firing import successor
from petri_tss.net.stoichiometry import Reaction, Species, reaction_net
from petri_tss.net.token_game import token_game

SIDES = st.dictionaries(st.integers(0, 1), st.integers(1, 2))
DIRECTIONS = st.sampled_from(["forward", "backward", "both", "blocked"])


@settings(max_examples=60)
@given(st.lists(st.tuples(DIRECTIONS, SIDES, SIDES), min_size=1, max_size=3))
def test_a_reaction_fires_in_just_the_directions_that_it_has(parts):
    reactions = [Reaction(f"r{number}", None, *part) for number, part in enumerate(parts)]
    game = token_game(reaction_net("n", [Species("a", None, 1), Species("b", None, 0)], reactions))
    assert game.marking == (1, 0)
    for (id, _, direction, left, right), marking in product(reactions, product(range(3), repeat=2)):
        ways = [(left, right)] * (direction in ("forward", "both"))
        ways += [(right, left)] * (direction in ("backward", "both"))
        expected = {
            tuple(marking[p] - taken.get(p, 0) + given.get(p, 0) for p in (0, 1))
            for taken, given in ways
            if all(marking[p] >= weight for p, weight in taken.items())
        }
        assert {successor(game, marking, t) for t in game.transition_words.nodes(id, "id")} - {
            None
        } == expected


def test_a_blocked_reaction_without_any_species_never_fires():
    game = token_game(reaction_net("n", [], [Reaction("r", None, "blocked", {}, {})]))
    assert successor(game, game.marking, 0) is None
