from itertools import product

from petri_tss.net.firing import successor
from petri_tss.net.model import Net
from petri_tss.properties.conditions import is_true
from petri_tss.verifier.rules import Rules


def one_place(taken, given, read, inhibiting, emptied, capacity):
    inputs, outputs, reads, inhibitors = (((0, w),) if w else () for w in (taken, given, read, inhibiting))
    special = {0: reads}, {0: inhibitors}, {0: (0,)} if emptied else {}, {0: capacity} if capacity else {}
    return Net("", ("p",), ("t",), (0,), (inputs,), (outputs,), *special)


def agree(net, counts):
    rules = Rules(net)
    enabled, stuck = rules.enabled([0]), rules.stuck([0])
    for count in counts:
        after = (rules[0].resets.get(0, count + rules[0].changes.get(0, 0)),)
        assert successor(net, (count,), 0) == (after if is_true(enabled, (count,)) else None), (net, count)
        assert is_true(stuck, (count,)) != is_true(enabled, (count,))


def test_a_rule_says_what_the_firing_rule_does_for_every_mix_of_arcs():
    weights = (0, 1, 2, 5)
    for arcs in product(weights, weights, weights, (0, 1, 3, 9), (False, True), (0, 1, 4, 12)):
        agree(one_place(*arcs), range(32))


def test_huge_weights_cost_nothing():
    huge = 10**40
    counts = [times * huge + offset for times in range(1, 6) for offset in (-1, 0, 1)]
    agree(one_place(huge, 2 * huge, 0, 0, False, 4 * huge), counts)
