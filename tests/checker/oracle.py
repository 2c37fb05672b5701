"""Random small nets, and the truth about them from a plain search that shares no code with the checker."""

import operator
import random

from petri_tss.net.builder import NetBuilder
from petri_tss.net.firing import successor

MOST_MARKINGS = 150
SIGNS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


def random_net(seed):
    """Plain, weighted or with every kind of arc; most transitions give about what they take."""
    dice = random.Random(seed)
    style = dice.choice(["ordinary", "ordinary", "weighted", "special", "special", "workflow"])
    places = [f"p{i}" for i in range(dice.randint(2, 6))]
    builder = NetBuilder(f"random {seed}")
    for place in places:
        tokens = int(place == "p0") if style == "workflow" else dice.choice([0, 0, 1, 1, 2])
        capped = style == "special" and dice.random() < 0.25
        builder.place(place, tokens, capacity=max(1, tokens + dice.randint(0, 2)) if capped else None)
    sources, targets = (places[:-1], places[1:]) if style == "workflow" else (places, places)
    weights = [1, 1, 2, 3] if style in ("weighted", "special") else [1]
    takes = gives = []
    for number in range(dice.randint(2, 7)):
        name = f"t{number}"
        builder.transition(name)
        if number and style != "workflow" and dice.random() < 0.35:
            takes, gives = gives, takes
        else:
            count = dice.choice([1, 1, 1, 1, 2, 2, 2, 3, 0])
            other = count if dice.random() < 0.7 else dice.randint(0, 2)
            takes = [(p, dice.choice(weights)) for p in dice.sample(sources, min(count, len(sources)))]
            gives = [(p, dice.choice(weights)) for p in dice.sample(targets, min(other, len(targets)))]
            if style == "workflow" and number < len(sources):
                takes = list({*takes[1:], (sources[number], 1)})
                gives = list({*gives[1:], (targets[number], 1)})
        for place, weight in sorted(takes):
            builder.arc(place, name, weight)
        for place, weight in sorted(gives):
            builder.arc(name, place, weight)
        for kind, chance in (("read", 0.2), ("inhibitor", 0.2), ("reset", 0.12)):
            if style == "special" and dice.random() < chance:
                builder.arc(
                    dice.choice(places), name, 1 if kind == "reset" else dice.randint(1, 2), kind=kind
                )
    return builder.build()


def state_graph(net, start):
    """The successors of each marking by transition; None if there are too many markings."""
    graph, waiting = {}, [start]
    while waiting:
        marking = waiting.pop()
        if marking not in graph:
            steps = ((t, successor(net, marking, t)) for t in range(len(net.transitions)))
            graph[marking] = {t: after for t, after in steps if after is not None}
            waiting += graph[marking].values()
            if len(graph) > MOST_MARKINGS:
                return None
    return graph


def reachable(graph, starts, without=()):
    seen, waiting = set(starts), list(starts)
    while waiting:
        fresh = {after for t, after in graph[waiting.pop()].items() if t not in without} - seen
        seen |= fresh
        waiting += fresh
    return seen


def always_possible(graph, starts, is_wanted):
    good = {marking for marking in graph if is_wanted(marking)}
    while more := {
        marking for marking in graph.keys() - good if not good.isdisjoint(graph[marking].values())
    }:
        good |= more
    return good >= set(starts)


def random_sum(net, dice):
    terms = [
        (p, dice.choice([1, 1, 1, 2, -1])) for p in dice.sample(range(len(net.places)), dice.randint(1, 2))
    ]
    text = "0 " + " ".join(f"{'-' if w < 0 else '+'} {abs(w)}*{net.places[p]}" for p, w in terms)
    return text, lambda marking: sum(w * marking[p] for p, w in terms)


def random_condition(net, dice, depth=2):
    shape = dice.choice(["compare", "compare", "enabled"] + ["and", "and", "or", "not"] * bool(depth))
    if shape == "compare":
        (text, value), sign, number = random_sum(net, dice), dice.choice(list(SIGNS)), dice.randint(0, 3)
        return f"{text} {sign} {number}", lambda marking: SIGNS[sign](value(marking), number)
    if shape == "enabled":
        t = dice.randrange(len(net.transitions))
        return f"enabled({net.transitions[t]})", lambda marking: successor(net, marking, t) is not None
    (left, first), (right, second) = (random_condition(net, dice, depth - 1) for _ in "lr")
    if shape == "not":
        return f"not ({left})", lambda marking: not first(marking)
    join = all if shape == "and" else any
    return f"({left}) {shape} ({right})", lambda marking: join((first(marking), second(marking)))


def truths(net, seed):
    """One property of each kind that concerns behaviour, with its truth or value, or None if not known."""
    dice = random.Random(seed)
    graph = state_graph(net, net.marking)
    everything = range(len(net.transitions))
    a, b = (set(dice.sample(everything, dice.choice([1, 1, 2]))) for _ in "ab")
    first, second = ("{" + ", ".join(net.transitions[t] for t in sorted(event)) + "}" for event in (a, b))
    (always, stays), (never, avoided), (sought, is_sought) = (random_condition(net, dice) for _ in range(3))
    summed, value = random_sum(net, dice)
    group = dice.sample(range(len(net.places)), min(len(net.places), dice.randint(2, 3)))

    def can(event):
        return lambda marking: not event.isdisjoint(graph[marking])

    def awaiting():
        return reachable(graph, [steps[t] for steps in graph.values() for t in a & steps.keys()], without=b)

    def never_twice():
        return not any(map(can(a - b), awaiting()))

    def leads_to():
        return always_possible(graph, awaiting(), can(b))

    def inevitably():
        left = awaiting()
        while done := {
            m for m in left if graph[m] and all(t in b or n not in left for t, n in graph[m].items())
        }:
            left -= done
        return not left

    def alternates():
        turns = {
            (marking, turn): {
                t: (after, turn + (t in a) - (t in b)) for t, after in steps.items() if turn in (0, 1)
            }
            for marking, steps in graph.items()
            for turn in (-1, 0, 1, 2)
        }
        return all(turn in (0, 1) for _, turn in reachable(turns, [(net.marking, 0)]))

    questions = {
        f"{first} never twice without {second}": never_twice,
        f"{first} leads to {second}": leads_to,
        f"{first} always followed by {second}": lambda: never_twice() and leads_to(),
        f"{first} inevitably followed by {second}": inevitably,
        f"{first} precedes {second}": lambda: (
            not any(map(can(b - a), reachable(graph, [net.marking], without=a)))
        ),
        **({} if a & b else {f"{first} alternates with {second}": alternates}),
        "live": lambda: all(always_possible(graph, graph, can({t})) for t in everything),
        f"live {first}": lambda: always_possible(graph, graph, can(a)),
        "quasi-live": lambda: all(any(map(can({t}), graph)) for t in everything),
        "deadlock-free": lambda: all(graph.values()),
        "reversible": lambda: always_possible(graph, graph, net.marking.__eq__),
        "safe": lambda: max(map(max, graph)) <= 1,
        "bounded": lambda: True,
        "bounded by 2": lambda: max(map(max, graph)) <= 2,
        f"always {always}": lambda: all(map(stays, graph)),
        f"never {never}": lambda: not any(map(avoided, graph)),
        f"reachable {sought}": lambda: any(map(is_sought, graph)),
        f"mutex {', '.join(net.places[p] for p in group)}": lambda: all(
            sum(m[p] > 0 for p in group) < 2 for m in graph
        ),
        f"bound of {summed}": lambda: max(map(value, graph)),
    }
    return {text: answer() if graph else None for text, answer in questions.items()} | {
        "sound": soundness(net)
    }


def soundness(net):
    from petri_tss.net.classes import workflow_ends

    ends = workflow_ends(net)
    if ends is None:
        return False
    start, end = (tuple(int(p == place) for p in range(len(net.places))) for place in ends)
    graph = state_graph(net, start)
    return graph and (
        always_possible(graph, graph, end.__eq__)
        and all(marking == end for marking in graph if marking[ends[1]])
        and len({t for steps in graph.values() for t in steps}) == len(net.transitions)
    )
