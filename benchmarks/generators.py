"""Nets of any size, and random systems in the shapes that the TSS literature times."""

import random
from collections.abc import Iterable, Iterator
from pathlib import Path

from petri_tss.formats.loading import is_net_file

Transition = tuple[str, list[str], list[str]]  # id, input places, output places

# (equations, unknowns): the share of non-zero coefficients that gives 10^4 to 10^6 solutions, and their range
SHAPES = {(12, 25): (1.0, 3), (20, 41): (0.125, 1), (16, 41): (0.15, 1), (22, 71): (0.07, 1)}


def philosophers(seats: int) -> Iterator[Transition]:
    for n in range(seats):
        left, right = f"fork{n}", f"fork{(n + 1) % seats}"
        yield f"take_left{n}", [f"think{n}", left], [f"wait{n}"]
        yield f"take_right{n}", [f"wait{n}", right], [f"eat{n}"]
        yield f"release{n}", [f"eat{n}"], [f"think{n}", left, right]


def dining_ring(seats: int) -> Iterator[Transition]:
    """Philosophers who take both forks at once. One invariant of three places keeps neighbours apart."""
    for n in range(seats):
        thinking = [f"think{n}", f"fork{n}", f"fork{(n + 1) % seats}"]
        yield f"take{n}", thinking, [f"eat{n}"]
        yield f"release{n}", [f"eat{n}"], thinking


def forks_and_joins(stages: int) -> Iterator[Transition]:
    """2^stages P-invariants, which compression counts."""
    for n in range(stages):
        after = (n + 1) % stages
        yield f"join{n}", [f"a{n}", f"b{n}"], [f"a{after}", f"b{after}"]


def lanes(length: int) -> Iterator[Transition]:
    """A road of three lanes with a change at every step: 3^length T-invariants, and nothing to compress."""
    for lane in range(3):
        yield f"enter{lane}", ["depot"], [f"at0_{lane}"]
        yield f"leave{lane}", [f"at{length - 1}_{lane}"], ["depot"]
        for n in range(length - 1):
            yield from ((f"go{n}_{lane}_{to}", [f"at{n}_{lane}"], [f"at{n + 1}_{to}"]) for to in range(3))


def write_net(path: Path, transitions: Iterable[Transition], marked: tuple[str, ...] = ()) -> Path:
    """Each place whose name starts with one of `marked` has a token."""
    token = "<initialMarking><text>1</text></initialMarking>"
    places: dict[str, None] = {}
    nodes, arcs = [], []
    for name, inputs, outputs in transitions:
        places.update(dict.fromkeys(inputs + outputs))
        nodes.append(f'<transition id="{name}"><name><text>{name}</text></name></transition>\n')
        arcs += [(place, name) for place in inputs] + [(name, place) for place in outputs]
    with path.open("w", encoding="utf-8") as file:
        file.write('<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">\n')
        file.write('<net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">\n')
        file.writelines(
            f'<place id="{p}"><name><text>{p}</text></name>{token * p.startswith(marked)}</place>\n'
            for p in places
        )
        file.writelines(nodes)
        file.writelines(f'<arc id="arc{n}" source="{a}" target="{b}"/>\n' for n, (a, b) in enumerate(arcs))
        file.write("</page></net></pnml>\n")
    return path


def nets(given: Path | None, folder: Path) -> list[Path]:
    """The nets in the folder `given`, or else generated ones, written into `folder`."""
    if given:
        return sorted(filter(is_net_file, given.rglob("*")))
    sizes = {philosophers: (10, 100, 1000), forks_and_joins: (8, 14, 100), lanes: (6, 10, 100)}
    return [write_net(folder / f"{make.__name__}-{n}.pnml", make(n)) for make in sizes for n in sizes[make]]


def random_systems() -> dict[str, list[list[int]]]:
    dice = random.Random(2)

    def row(width: int, density: float, largest: int) -> list[int]:
        values = [0] * width
        for number, column in enumerate(dice.sample(range(width), round(density * width))):
            values[column] = (-1) ** number * dice.randint(1, largest)
        return values

    return {
        f"random-{height}x{width}": [row(width, *entries) for _ in range(height)]
        for (height, width), entries in SHAPES.items()
    }


def magic_squares(size: int, *, diagonals: bool = True) -> list[list[int]]:
    """Every row and column, and perhaps both diagonals, has the sum of the first row."""
    cells = range(size * size)
    lines = [cells[start : start + size] for start in cells[::size]] + [cells[k::size] for k in range(size)]
    if diagonals:
        lines += [cells[:: size + 1], cells[size - 1 : -1 : size - 1]]
    return [[(cell in line) - (cell in lines[0]) for cell in cells] for line in lines[1:]]
