"""Small nets for the tests of structure: written in a line, or drawn at random."""

import random

from petri_tss.net.builder import NetBuilder
from petri_tss.net.firing import successor

KINDS = {"?": "read", "!": "inhibitor", "~": "reset"}


def sketch(text, capacities=None, **tokens):
    """`sketch("a a ?r > b; b !i ~z > a", a=1)` has transitions t0 and t1. A repeat adds to the weight."""
    builder = NetBuilder("sketch")
    words = text.replace(";", " ").replace(">", " ").split()
    for place in sorted({word.lstrip("?!~") for word in words} | set(tokens)):
        builder.place(place, tokens.get(place, 0), capacity=(capacities or {}).get(place))
    for index, rule in enumerate(text.split(";")):
        builder.transition(f"t{index}")
        takes, gives = rule.split(">")
        for word in takes.split():
            builder.arc(word.lstrip("?!~"), f"t{index}", kind=KINDS.get(word[0], "normal"))
        for place in gives.split():
            builder.arc(f"t{index}", place)
    return builder.build()


def random_sketch(seed, special=True):
    rng = random.Random(seed)
    places = "abcdef"[: rng.randint(2, 6)]
    special = special and rng.random() < 0.6

    def rule():
        takes = rng.choices(places, k=rng.choice([0, 1, 1, 1, 1, 2, 2, 3]))
        gives = rng.choices(places, k=len(takes) if rng.random() < 0.7 else rng.randint(0, 2))
        takes += [mark + rng.choice(places) for mark in KINDS if special and rng.random() < 0.15]
        return f"{' '.join(takes)} > {' '.join(gives)}"

    tokens = {place: rng.choice([0, 0, 1, 1, 3]) for place in places}
    capacities = {p: tokens[p] + rng.randint(1, 2) for p in places if special and rng.random() < 0.15}
    return sketch(";".join(rule() for _ in range(rng.randint(1, 7))), capacities, **tokens)


def some_steps(net, most=200):
    """(marking, next marking) pairs of a breadth-first search through up to `most` markings."""
    markings = [net.marking]
    seen = set(markings)
    for marking in markings:
        for t in range(len(net.transitions)):
            if (after := successor(net, marking, t)) is not None:
                yield marking, after
                if after not in seen and len(seen) < most:
                    seen.add(after)
                    markings.append(after)
