"""Random temporal formulas, and the truth about them by means that share nothing with the product.

A formula here is a tuple, with its negations where they were drawn. The exact oracle labels each position
with the truth of every subformula, after Lichtenstein and Pnueli (1985), and needs no normal form.
"""

import random
from itertools import product

import networkx

from petri_tss.net.firing import successor
from tests.checker.oracle import random_condition

SPELLINGS = {
    "G": ["G", "always"],
    "F": ["F", "eventually"],
    "X": ["X", "next"],
    "not": ["not", "!"],
    "U": ["U", "until"],
    "implies": ["implies", "->"],
}
TEMPORAL = ("G", "F", "X", "U", "R", "W")


def random_event(net, dice):
    event = frozenset(dice.sample(range(len(net.transitions)), dice.choice([1, 1, 1, 2])))
    return "{" + ", ".join(net.transitions[t] for t in sorted(event)) + "}", event


def random_formula(net, dice, size, events=0.4):
    """The text and the tuple of a formula with so many operators. `events` is their share of the atoms."""
    if size == 0:
        if dice.random() < events:
            text, event = random_event(net, dice)
            return f"fires({text})", ("atom", lambda marking, step: step in event)
        text, is_met = random_condition(net, dice, dice.choice([0, 0, 1]))
        return text, ("atom", lambda marking, step: is_met(marking))
    name = dice.choice([*TEMPORAL, "G", "G", "F", "F", "not", "and", "or", "implies"])
    word = dice.choice(SPELLINGS.get(name, [name]))
    if name in ("G", "F", "X", "not"):
        text, part = random_formula(net, dice, size - 1, events)
        return f"{word} ({text})", (name, part)
    share = dice.randrange(size)
    (left, first), (right, second) = (
        random_formula(net, dice, each, events) for each in (share, size - 1 - share)
    )
    return f"({left}) {word} ({right})", (name, first, second)


def random_fairness(net, dice):
    """The text, and pairs of an event and whether it is strongly fair."""
    text, fairness = "", []
    for strong in (True, False):
        shape = dice.choice(["none", "none", "all", "some"])
        if shape == "none":
            continue
        drawn = [random_event(net, dice) for _ in range(dice.randint(1, 2))]
        events = (
            [{t} for t in range(len(net.transitions))] if shape == "all" else [event for _, event in drawn]
        )
        listed = "all" if shape == "all" else ", ".join(words for words, _ in drawn)
        text += f" assuming {'fair' if strong else 'weakly fair'} {listed}"
        fairness += [(event, strong) for event in events]
    return text, fairness


def random_property(net, seed):
    """Its text, formula and fairness."""
    dice = random.Random(seed)
    assumed, fairness = random_fairness(net, dice)
    if fairness and dice.random() < 0.2:
        (first, a), (second, b) = random_event(net, dice), random_event(net, dice)
        cause, effect = ("atom", lambda _, step: step in a), ("atom", lambda _, step: step in b)
        formula = "G", ("implies", cause, ("X", ("F", effect)))
        return f"{first} inevitably followed by {second}{assumed}", formula, fairness
    text, formula = random_formula(net, dice, dice.randint(1, 5))
    return f"ltl {text}{assumed}", formula, fairness


def subformulas(formula):
    """Each after its parts."""
    return [*(each for part in formula[1:] if formula[0] != "atom" for each in subformulas(part)), formula]


def labelled(formulas, marking, step, ahead):
    """The truth of each formula, given for each temporal one what it looks at in the next position."""
    truth = {}
    for formula in formulas:
        if formula[0] == "atom":
            truth[formula] = formula[1](marking, step)
            continue
        a, b, later = truth[formula[1]], truth[formula[-1]], ahead.get(formula)
        truth[formula] = {
            "not": not a,
            "and": a and b,
            "or": a or b,
            "implies": not a or b,
            "X": later,
            "G": a and later,
            "F": a or later,
            "U": b or (a and later),
            "W": b or (a and later),
            "R": b and (a or later),
        }[formula[0]]
    return truth


def is_honest(formula, truth):
    """Whether the label of a formula needs nothing further from the future than it may wait for ever for."""
    a, b = truth[formula[1]], truth[formula[-1]]
    if formula[0] in ("F", "U"):
        return not truth[formula] or b
    return formula[0] == "X" or truth[formula] or not (a or b if formula[0] == "W" else b)


def holds(graph, start, formula, fairness, enabled=None):
    """Whether no fair path of the graph breaks the formula. A marking with no step at all repeats."""
    enabled = enabled or graph
    formulas = subformulas(formula)
    temporal = [each for each in formulas if each[0] in TEMPORAL]
    labels, edges = {}, networkx.DiGraph()
    for marking, guess in product(graph, product([False, True], repeat=len(temporal))):
        for step, after in (graph[marking] if enabled[marking] else {None: marking}).items():
            node = marking, step, guess
            truth = labels[node] = labelled(formulas, marking, step, dict(zip(temporal, guess, strict=True)))
            seen = tuple(truth[each[1] if each[0] == "X" else each] for each in temporal)
            edges.add_edges_from([((marking, seen), node), (node, (after, guess))])
    starts = [node for node in labels if node[0] == start and not labels[node][formula]]
    edges.add_edges_from(("start", node) for node in starts)
    waiting = [networkx.descendants(edges, "start")] if starts else []
    while waiting:
        for component in networkx.strongly_connected_components(edges.subgraph(waiting.pop())):
            nodes = component & labels.keys()
            if len(component) == 1 or not all(any(is_honest(f, labels[n]) for n in nodes) for f in temporal):
                continue
            unfair = set()
            for event, strong in fairness:
                enabling = {node for node in nodes if event & enabled[node[0]].keys()}
                if not any(node[1] in event for node in nodes) and (strong or enabling == nodes):
                    unfair |= enabling
            if not unfair:
                return False
            waiting.append(component - unfair)
    return True


def steps_of(net, marking):
    return {
        t: after for t in range(len(net.transitions)) if (after := successor(net, marking, t)) is not None
    }


def breaks(net, trace, loop, formula, fairness, rounds=40):
    """Whether the trace and then the loop for ever is a fair run that breaks the formula.

    The numbers in these nets and formulas are small, so nothing changes its truth after so many rounds.
    """
    markings = [net.marking]
    steps = [*trace, *loop * rounds]
    for t in steps:
        if (after := successor(net, markings[-1], t)) is None:
            return False
        markings.append(after)
    if loop:
        if any(a > b for a, b in zip(markings[-1 - len(loop)], markings.pop(), strict=True)):
            return False
    elif steps_of(net, markings[-1]):
        return False
    else:
        steps.append(None)
    start = len(steps) - max(1, len(loop))
    for event, strong in fairness:
        chances = [bool(event & steps_of(net, marking).keys()) for marking in markings[start:]]
        if event.isdisjoint(loop) and (any if strong else all)(chances):
            return False
    future = [[*range(i, len(steps)), *range(start, i)] for i in range(len(steps))]
    truth = {}
    for each in subformulas(formula):
        if each[0] == "atom":
            truth[each] = list(map(each[1], markings, steps))
        else:
            a, b = truth[each[1]], truth[each[-1]]
            truth[each] = [_by_definition(each[0], a, b, [*ahead, start]) for ahead in future]
    return not truth[formula][0]


def _by_definition(name, a, b, ahead):
    now = ahead[0]
    match name:
        case "X":
            return a[ahead[1]]
        case "G" | "F":
            return (all if name == "G" else any)(a[i] for i in ahead)
        case "U" | "W":
            return next((b[i] for i in ahead if b[i] or not a[i]), name == "W")
        case "R":
            return next((b[i] for i in ahead if a[i] or not b[i]), True)
    return {
        "not": not a[now],
        "and": a[now] and b[now],
        "or": a[now] or b[now],
        "implies": not a[now] or b[now],
    }[name]


def short_lassos(net, longest, most):
    """Runs of at most so many steps whose last part loses no token, or that end in a deadlock."""
    runs = [((), (net.marking,))]
    for run, markings in runs:
        steps = steps_of(net, markings[-1])
        if not steps:
            yield list(run), []
        for start in range(len(run)):
            if all(a <= b for a, b in zip(markings[start], markings[-1], strict=True)):
                yield list(run[:start]), list(run[start:])
        if len(run) < longest and len(runs) < most:
            runs += [((*run, t), (*markings, after)) for t, after in steps.items()]


def first_markings(net, most):
    """The steps among the first markings of a breadth-first search, and all the steps that those enable."""
    markings, enabled = [net.marking], {}
    for marking in markings:
        if marking not in enabled and len(enabled) < most:
            enabled[marking] = steps_of(net, marking)
            markings += enabled[marking].values()
    return {
        m: {t: after for t, after in steps.items() if after in enabled} for m, steps in enabled.items()
    }, enabled
