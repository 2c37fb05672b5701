"""Random symmetric nets against an interpreter that tries every binding."""

import itertools
import operator
import os
import random
from collections import Counter

from petri_tss.budget import Budget
from petri_tss.formats.loading import loads
from petri_tss.formats.pnml.symmetric import colouring
from petri_tss.formats.saving import dumps
from petri_tss.net.coloured.pruning import pruned
from petri_tss.net.firing import successor
from tests.formats.pnml import symmetric as xml
from tests.formats.support import outline, with_warnings

RUNS = int(os.environ.get("PETRI_TSS_COLOURED_RUNS", "60"))
CLASSES = {"E": ["a", "b", "c"], "R": [2, 3, 4, 5], "Half": ["low", "high"]}
BLOCKS = {"low": ["a", "c"], "high": ["b"]}
SORTS = {"dot": (), "E": ("E",), "R": ("R",), "Half": ("Half",), "ER": ("E", "R")}
VARIABLES = {"x": "E", "y": "E", "i": "R", "j": "R", "k": "R", "h": "Half", "w": "ER"}
DECLARATIONS = "".join(
    [
        xml.enumeration("E", "abc") + xml.numbers("R", 2, 5) + xml.product("ER", "E", "R"),
        xml.partition("Half", "E", **BLOCKS),
        *(xml.variables(sort, [name]) for name, sort in VARIABLES.items()),
    ]
)
RELATIONS = {
    "equality": operator.eq,
    "inequality": operator.ne,
    "lessthan": operator.lt,
    "lessthanorequal": operator.le,
    "greaterthan": operator.gt,
    "greaterthanorequal": operator.ge,
}
DOT = "<dotconstant/>"
IN_RANGE = '<finiteintrangeconstant value="{}"><finiteintrange start="2" end="5"/></finiteintrangeconstant>'


class RandomNet:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.variables = []
        sorts = {f"p{n}": rng.choice(list(SORTS)) for n in range(rng.randint(1, 3))}
        self.places = {
            id: (sort, ("add", self.tokens(sort, 2), ("all" if rng.random() < 0.5 else "empty", sort)))
            for id, sort in sorts.items()
        }
        self.transitions = {}
        for n in range(rng.randint(1, 3)):
            self.variables = rng.sample(list(VARIABLES), rng.randint(1, 4))
            kinds = [
                "input",
                "output",
                *rng.choices(["input", "output", "read", "inhibitor"], k=rng.randrange(3)),
            ]
            ends = [(kind, rng.choice(list(sorts))) for kind in kinds]
            arcs = [(kind, place, self.tokens(sorts[place], rng.randrange(3))) for kind, place in ends]
            self.transitions[f"t{n}"] = (self.guard(3) if rng.random() < 0.8 else None, arcs)

    def colour(self, sort):
        rng, choice = self.rng, self.rng.random()
        names = [name for name in self.variables if VARIABLES[name] == sort]
        if sort == "dot":
            return DOT
        if names and choice < 0.6:
            return rng.choice(names)
        if sort == "ER":
            return "tuple", self.colour("E"), self.colour("R")
        if sort == "Half":
            return "partitionelementof", "Half", self.colour("E")
        if choice < 0.8 and names:
            return rng.choice(["successor", "predecessor"]), self.colour(sort)
        if sort == "E":
            return "is", rng.choice(CLASSES["E"])
        return IN_RANGE.format(rng.choice(CLASSES["R"]))

    def tokens(self, sort, depth):
        rng = self.rng
        kind = rng.choice(["one", "all", "add", "subtract", "numberof", "scalarproduct", "special"])
        if not depth or kind == "one":
            return self.colour(sort)
        if kind in ("add", "subtract"):
            return kind, *(self.tokens(sort, depth - 1) for _ in range(rng.randint(2, 3)))
        if kind in ("numberof", "scalarproduct"):
            return kind, rng.randrange(3), self.tokens(sort, depth - 1)
        if kind == "special" and sort == "ER":
            return "tuple", self.tokens("E", depth), self.tokens("R", depth)
        return "all", sort

    def guard(self, depth):
        rng = self.rng
        kind = (
            rng.choice(["and", "or", "or", "not", "imply", "compare", "compare", "count"])
            if depth
            else "compare"
        )
        sort = VARIABLES[rng.choice(self.variables)]
        if kind == "compare":
            return rng.choice(list(RELATIONS)), self.colour(sort), self.colour(sort)
        if kind == "count":
            tokens = self.tokens(sort, 2)
            return rng.choice(
                [
                    ("contains", tokens, self.tokens(sort, 1)),
                    ("greaterthan", ("cardinalityof", tokens, self.colour(sort)), 0),
                    ("equality", ("mod", ("cardinality", tokens), 2), 1),
                ]
            )
        return kind, *(
            self.guard(depth - 1) for _ in range({"not": 1, "imply": 2}.get(kind, rng.randint(2, 3)))
        )


def colours(sort):
    """A colour is a tuple with a position in each class."""
    return list(itertools.product(*(range(len(CLASSES[name])) for name in SORTS[sort])))


def shown(sort, colour):
    return ", ".join(str(CLASSES[name][at]) for name, at in zip(SORTS[sort], colour, strict=True))


def value(tree, binding):
    """A multiset, a number or a truth value. A colour is a multiset of one."""
    if isinstance(tree, int):
        return tree
    if isinstance(tree, str):
        if tree in VARIABLES:
            return Counter([binding[tree]])
        return Counter([() if tree == DOT else (int(tree.split('"')[1]) - 2,)])
    tag, *parts = tree
    if tag in ("all", "empty"):
        return Counter(colours(parts[0]) if tag == "all" else [])
    if tag == "is":
        return Counter([(CLASSES["E"].index(parts[0]),)])
    if tag == "partitionelementof":
        [(at,)] = value(parts[1], binding)
        return Counter([(int(CLASSES["E"][at] in BLOCKS["high"]),)])
    first, *others = values = [value(part, binding) for part in parts]
    if tag in ("successor", "predecessor"):
        [(at,)] = first
        return Counter([((at + (1 if tag == "successor" else -1)) % class_size(tree),)])
    if tag in RELATIONS:
        return RELATIONS[tag](*(each if isinstance(each, int) else next(iter(each)) for each in values))
    return {
        "tuple": lambda: Counter({a + b: m * n for a, m in first.items() for b, n in others[0].items()}),
        "add": lambda: sum(values, Counter()),
        "subtract": lambda: first - sum(others, Counter()),
        "numberof": lambda: sum(others * first, Counter()),
        "scalarproduct": lambda: sum(others * first, Counter()),
        "and": lambda: all(values),
        "or": lambda: any(values),
        "not": lambda: not first,
        "imply": lambda: not first or others[0],
        "contains": lambda: others[0] <= first,
        "cardinality": lambda: first.total(),
        "cardinalityof": lambda: first[next(iter(others[0]))],
        "mod": lambda: first % others[0],
    }[tag]()


def class_size(tree):
    while tree[0] in ("successor", "predecessor"):
        tree = tree[1]
    return 3 if tree[0] == "is" or VARIABLES.get(tree) == "E" else 4


def used(tree):
    if isinstance(tree, tuple):
        return {name for part in tree[1:] for name in used(part)}
    return {tree} & VARIABLES.keys()


def place_id(net, place, colour):
    return f"{place}({shown(net.places[place][0], colour)})" if colour else place


def bindings(net):
    """The id of each binding whose guard holds, with its arcs as (kind, tokens by unfolded place)."""
    for id, (guard, arcs) in net.transitions.items():
        names = sorted(used(("", guard, *(tokens for _, _, tokens in arcs))))
        for choice in itertools.product(*(colours(VARIABLES[name]) for name in names)):
            binding = dict(zip(names, choice, strict=True))
            if guard is None or value(guard, binding):
                texts = {name: shown(VARIABLES[name], colour) for name, colour in binding.items()}
                fields = [
                    f"{name}=({text})" if "," in text else f"{name}={text}" for name, text in texts.items()
                ]
                moves = [
                    (kind, Counter({place_id(net, p, c): n for c, n in value(tokens, binding).items()}))
                    for kind, p, tokens in arcs
                ]
                yield id + (f"({', '.join(fields)})" if names else ""), moves


def state_graph(start, steps, most=12):
    """The edges from the first states in breadth-first order."""
    states, edges = [frozenset(start.items())], set()
    for state in itertools.islice(states, most):
        for id, after in sorted(steps(Counter(dict(state))), key=lambda step: step[0]):
            edges.add((state, id, target := frozenset((+after).items())))
            if len(states) < most and target not in states:
                states.append(target)
    return states[0], edges


def interpreted(net):
    every = list(bindings(net))

    def steps(marking):
        for id, moves in every:
            taken, given = (
                sum((m for k, m in moves if k == kind), Counter()) for kind in ("input", "output")
            )
            tested = all(tokens <= marking for kind, tokens in moves if kind == "read")
            inhibited = any(marking[p] >= n for kind, m in moves if kind == "inhibitor" for p, n in m.items())
            if taken <= marking and tested and not inhibited:
                yield id, marking - taken + given

    start = {
        place_id(net, p, c): n for p, (_, tree) in net.places.items() for c, n in value(tree, {}).items()
    }
    return state_graph(start, steps)


def fired(net):
    def steps(marking):
        vector = [marking[place] for place in net.places]
        for t, id in enumerate(net.transitions):
            if (after := successor(net, vector, t)) is not None:
                yield id, Counter(dict(zip(net.places, after, strict=True)))

    return state_graph(+Counter(dict(zip(net.places, net.marking, strict=True))), steps)


def test_the_unfolding_has_the_state_graph_of_the_coloured_net(monkeypatch):
    edges = dropped = 0
    for seed in range(RUNS):
        coloured = RandomNet(seed)
        text = xml.document(DECLARATIONS, coloured.places, coloured.transitions)
        net, graph = loads(text), interpreted(coloured)
        places = [place_id(coloured, p, c) for p, (sort, _) in coloured.places.items() for c in colours(sort)]
        assert list(net.places) == places, seed
        assert list(net.transitions) == [id for id, _ in bindings(coloured)], seed
        assert fired(net) == graph, seed
        if net.folding:  # its groups come from counting the bindings, not from listing them
            drawn = [net.folding.net.transitions[t] for t in net.folding.transition_origins]
            assert drawn == [id.partition("(")[0] for id in net.transitions], seed
        assert outline(loads(with_warnings(dumps, net)[0])) == outline(net), seed
        with monkeypatch.context() as patch:
            unfold = colouring.unfold
            patch.setattr(colouring, "unfold", lambda net, budget, f=unfold: f(pruned(net, Budget()), budget))
            smaller = loads(text)
        assert fired(smaller) == graph, seed
        edges += len(graph[1])
        dropped += len(net.transitions) - len(smaller.transitions)
    assert edges > 300 and dropped
