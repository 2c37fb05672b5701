"""A force-directed layout, for nets too large to draw in layers.

Arcs pull their ends together, and all nodes push each other away. The push is worked out on a mesh, as a
convolution, so a round costs little more than reading the arcs. Nothing is random.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from math import pi, sqrt
from typing import Any

import numpy as np

from petri_tss.report.nodes import Node
from petri_tss.report.picture.diagram import Diagram
from petri_tss.report.picture.geometry import PLACE_RADIUS, Point
from petri_tss.report.picture.layout import Layout

Array = Any
_PIVOTS = 12
_ROUNDS = 160
_FIRST_PULL, _LAST_PULL = 60.0, 7.0  # a strong pull untangles the net, and a weak one lets it spread
_MOMENTUM = 0.85
_MESH = 48
_GAP = 26 + 30j
_CELLS_FOR_EACH_NODE = 2.2
_WANTED_ASPECT = 1.25
_GOLDEN_ANGLE = pi * (3 - sqrt(5))


def force_layout(diagram: Diagram, sizes: Mapping[Node, Point]) -> Layout:
    """Each node gets a cell of a staggered grid, with room below it for a name of the given size."""
    number = {node: index for index, node in enumerate(diagram.nodes)}
    pairs = dict.fromkeys((number[link.pair[0]], number[link.pair[1]]) for link in diagram.links)
    edges = np.array(list(pairs), dtype=int).reshape(-1, 2)
    points = _relaxed(_first_guess(len(number), edges), edges)
    width = max(2 * PLACE_RADIUS, *(size.real for size in sizes.values())) + _GAP.real
    height = 2 * PLACE_RADIUS + max(size.imag for size in sizes.values()) + _GAP.imag
    stretch = sqrt(_WANTED_ASPECT * height / width)
    cells = _snapped(points.real * stretch + 1j * points.imag / stretch)
    centres = (complex((column + row % 2 / 2) * width, row * height) for column, row in cells)
    return Layout(dict(zip(diagram.nodes, centres, strict=True)))


def _first_guess(size: int, edges: Array) -> Array:
    """The two main axes of the distances to a few far-apart nodes (Brandes and Pich's pivot MDS)."""
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for u, v in edges.tolist():
        neighbours[u].append(v)
        neighbours[v].append(u)
    columns = [_distances(neighbours, 0)]
    while len(columns) < _PIVOTS:
        columns.append(_distances(neighbours, int(np.min(columns, axis=0).argmax())))
    squares = np.array(columns, dtype=float) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(np.einsum("an,bn->ab", squares, squares))[1][:, -2:]
    y, x = np.einsum("an,ak->kn", squares, axes)
    points = x / (x.std() or 1) + 1j * y / (y.std() or 1)
    apart = 0.02 * np.exp(1j * _GOLDEN_ANGLE * np.arange(size))  # twins would move as one for ever
    return np.round(points + apart, 6) * sqrt(size / pi) / 2


def _distances(neighbours: Sequence[Sequence[int]], start: int) -> list[int]:
    """A node out of reach counts as just beyond the farthest."""
    found = {start: 0}
    waiting = deque([start])
    while waiting:
        vertex = waiting.popleft()
        for other in neighbours[vertex]:
            if other not in found:
                found[other] = found[vertex] + 1
                waiting.append(other)
    beyond = max(found.values()) + 1
    return [found.get(vertex, beyond) for vertex in range(len(neighbours))]


def _relaxed(points: Array, edges: Array) -> Array:
    """The push falls as 1/r and a pull to the centre grows as r, which together fill a disc evenly."""
    size = len(points)
    ends, others = edges.T.ravel(), edges.T[::-1].ravel()
    degrees = np.bincount(ends, minlength=size)
    # The arcs of a hub pull less, or it would draw all its neighbours into one knot.
    strengths = 1 / np.sqrt(degrees[ends] * degrees[others])
    stiffness = np.bincount(ends, strengths, size)
    steps = np.fft.fftfreq(2 * _MESH, 1 / (2 * _MESH))
    offsets = steps[None, :] + 1j * steps[:, None]
    kernel = np.fft.fft2(offsets / (np.abs(offsets) ** 2 + 0.3) / pi)
    velocity = np.zeros(size, complex)
    for pull in np.geomspace(_FIRST_PULL, _LAST_PULL, _ROUNDS):
        spans = points[others] - points[ends]
        spans *= strengths / np.sqrt(1 + np.abs(spans) / 4)
        tension = np.bincount(ends, spans.real, size) + 1j * np.bincount(ends, spans.imag, size)
        force = pull * tension + _push(points, kernel) - points
        velocity = _MOMENTUM * velocity + force / (pull * stiffness + 4)
        points = points + velocity
    points -= points.mean()
    return points * sqrt(_CELLS_FOR_EACH_NODE * size / (2 * pi) / np.mean(np.abs(points) ** 2))


def _push(points: Array, kernel: Array) -> Array:
    """Each node is shared among the four mesh points round it, and feels the field at the same four."""
    x, y = points.real - points.real.min(), points.imag - points.imag.min()
    pitch = max(x.max(), y.max(), 1) / (_MESH - 2)
    (right, column), (down, row) = np.modf(x / pitch), np.modf(y / pitch)
    side = 2 * _MESH
    corners = (row * side + column).astype(int) + np.array([[0], [1], [side], [side + 1]])
    shares = np.array([(1 - right) * (1 - down), right * (1 - down), (1 - right) * down, right * down])
    density = np.bincount(corners.ravel(), shares.ravel(), side * side).reshape(side, side)
    field = np.fft.ifft2(np.fft.fft2(density) * kernel).ravel()
    return (field[corners] * shares).sum(axis=0) / pitch


def _snapped(points: Array) -> list[tuple[int, int]]:
    """A free cell near each point. The middle chooses first, so that a crowd gives way outward."""
    cells: dict[int, tuple[int, int]] = {}
    taken: set[tuple[int, int]] = set()
    for index in np.argsort(np.abs(points), kind="stable").tolist():
        point = complex(points[index])
        for ring in _rings(point):
            if free := [cell for cell in ring if cell not in taken]:
                cells[index] = min(free, key=lambda c: abs(complex(c[0] + c[1] % 2 / 2, c[1]) - point))
                taken.add(cells[index])
                break
    return [cells[index] for index in range(len(points))]


def _rings(point: Point) -> Iterator[list[tuple[int, int]]]:
    column, row = round(point.real), round(point.imag)
    yield [(column + x, row + y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    for reach in count(2):
        edge = [(along, side) for along in range(-reach, reach + 1) for side in (-reach, reach)]
        yield [(column + x, row + y) for a, b in edge for x, y in ((a, b), (b, a))]
