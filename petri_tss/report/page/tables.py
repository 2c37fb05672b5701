"""The tables of a report, cut to the room that a format has, each saying what it left out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from petri_tss.formats.csv_writer import csv_lines
from petri_tss.invariants.results import InvariantSet, Side
from petri_tss.net.model import Net
from petri_tss.report.nodes import NOUNS, Node, clipped, node_count, node_with_id, place, rounded, transition
from petri_tss.report.text.invariants import equation
from petri_tss.wording import counted, printable

Cell = str | int
_MOST_DIGITS = 100
_LONGEST_LAST_TERM = 200
_CHARACTERS_IN_A_LINE, _LINES_ON_A_SHEET = 36, 36


@dataclass(frozen=True)
class Room:
    """The most that a format shows. `characters` is for all the invariants of one side together."""

    rows: int
    characters: int
    characters_in_a_row: int
    matrix_rows: int
    matrix_columns: int


@dataclass(frozen=True)
class Row:
    """The first cell heads the row. `nodes` are those that it speaks of; a 0 in a matrix is left blank."""

    cells: tuple[Cell, ...]
    nodes: tuple[Node, ...]


@dataclass(frozen=True)
class Table:
    """The first `text_columns` hold text and the others numbers. In a matrix those stand for `columns`."""

    header: tuple[str, ...]
    rows: tuple[Row, ...]
    text_columns: int = 1
    columns: tuple[Node, ...] = ()
    omission: str | None = None

    @property
    def csv(self) -> str:
        return "".join(csv_lines([self.header, *(row.cells for row in self.rows)]))

    def shown(self, row: Row) -> list[str]:
        return ["" if self.columns and cell == 0 else str(cell) for cell in row.cells]

    def pieces(self) -> Iterator[list[Row]]:
        """The rows in runs that each fit on a sheet of paper."""
        piece: list[Row] = []
        lines = 0
        for row in self.rows:
            height = 1 + max(len(str(cell)) for cell in row.cells) // _CHARACTERS_IN_A_LINE
            if piece and lines + height > _LINES_ON_A_SHEET:
                yield piece
                piece, lines = [], 0
            piece.append(row)
            lines += height
        if piece:
            yield piece


def listed_vectors(net: Net, found: InvariantSet, room: Room) -> list[dict[Node, int]]:
    """The weights of as many invariants as there is room for, and of one at least."""
    vectors: list[dict[Node, int]] = []
    characters = 0
    for invariant in found.invariants[: room.rows]:
        vector = {node_with_id(net, found.side, i): weight for i, weight in invariant.weights.items()}
        characters += sum(len(node.name(net)) + len(" + ") for node in vector)
        if vectors and characters > room.characters:
            break
        vectors.append(vector)
    return vectors


def invariant_name(side: Side, index: int) -> str:
    return f"{side.upper()}{index + 1}"


def equations_table(
    net: Net, found: InvariantSet, vectors: Sequence[Mapping[Node, int]], room: Room
) -> Table:
    side = found.side
    ending = f" (mod {found.modulus})" if found.modulus else ""
    texts = [equation(net, side, invariant) + ending for invariant in found.invariants[: len(vectors)]]
    shown = [_shortened(printable(text), room.characters_in_a_row) for text in texts]
    rows = []
    for index, (invariant, vector) in enumerate(zip(found.invariants, vectors, strict=False)):
        total = sum(vector.values()) if invariant.tokens is None else invariant.tokens
        rows.append(Row((invariant_name(side, index), shown[index], len(vector), _number(total)), (*vector,)))
    header = ("Equation", "Size", "Tokens") if side == "p" else ("Sum", "Size", "Firings")
    cut = any(len(text) > room.characters_in_a_row for text in texts)
    omission = f"The longest {side.upper()}-invariants have “…” for their middle terms." if cut else None
    return Table(("No.", *header), tuple(rows), text_columns=2, omission=omission)


def weights_table(net: Net, side: Side, vectors: Sequence[Mapping[Node, int]], room: Room) -> Table | None:
    """A row for each invariant that fits in the columns whole; None if none does."""
    fits = node_count(net, side) <= room.matrix_columns
    nodes = {Node(side, number) for number in range(node_count(net, side))} if fits else set()
    chosen: dict[int, Mapping[Node, int]] = {}
    for index, vector in enumerate(vectors):
        if len(chosen) < room.matrix_rows and len(nodes | vector.keys()) <= room.matrix_columns:
            nodes.update(vector)
            chosen[index] = vector
    if not chosen:
        return None
    omission = None
    if len(chosen) < len(vectors) or not fits:
        omission = (
            f"The matrix holds {len(chosen)} of the {len(vectors)} listed, and "
            f"{len(nodes)} of the {counted(node_count(net, side), NOUNS[side])}."
        )
    columns = tuple(sorted(nodes))
    rows = (_matrix_row(invariant_name(side, index), vector, columns) for index, vector in chosen.items())
    return Table(("No.", *(node.name(net) for node in columns)), tuple(rows), 1, columns, omission)


def bounds_table(net: Net, bounds: Sequence[int | None], room: Room, drawn: Iterable[Node] = ()) -> Table:
    rows = []
    places = dict.fromkeys((*_some(net, "p", room.rows, drawn), *_some(net, "p", room.rows, ())))
    for node in sorted(list(places)[: room.rows]):
        bound = bounds[node.number]
        cells = _number(net.marking[node.number]), "none found" if bound is None else _number(bound)
        rows.append(Row((node.name(net), *cells), (node,)))
    whole = len(rows) == len(net.places)
    omission = None if whole else f"Bounds are listed for {len(rows)} of the {len(net.places):,} places."
    return Table(("Place", "Initial tokens", "Upper bound"), tuple(rows), omission=omission)


def incidence_table(net: Net, room: Room, drawn: Sequence[Node] = ()) -> Table:
    """The whole matrix, or else the part that the picture shows, or else its first rows and columns."""
    places = _some(net, "p", room.matrix_rows, drawn)
    columns = _some(net, "t", room.matrix_columns, drawn)
    entries: dict[Node, dict[Node, int]] = {node: {} for node in places}
    for column in columns:
        for p, change in net.effects.rows[column.number]:
            if place(p) in entries:
                entries[place(p)][transition(column.number)] = change
    omission = None
    if (len(places), len(columns)) != (len(net.places), len(net.transitions)):
        omission = (
            f"The incidence table holds {len(places)} of {counted(len(net.places), 'place')} and "
            f"{len(columns)} of {counted(len(net.transitions), 'transition')}."
        )
    rows = (_matrix_row(node.name(net), entries[node], columns, node) for node in places)
    return Table(("Place", *(node.name(net) for node in columns)), tuple(rows), 1, columns, omission)


def _some(net: Net, side: Side, most: int, drawn: Iterable[Node]) -> tuple[Node, ...]:
    count = node_count(net, side)
    preferred = sorted(node for node in drawn if node.side == side) if count > most else []
    return tuple(preferred[:most] or (Node(side, number) for number in range(min(count, most))))


def _matrix_row(head: str, entries: Mapping[Node, int], columns: Sequence[Node], *own: Node) -> Row:
    return Row((head, *(_number(entries.get(column, 0)) for column in columns)), (*own, *entries))


def _number(value: int) -> Cell:
    return value if abs(value) < 10**_MOST_DIGITS else f"about {rounded(value, _MOST_DIGITS)}"


def _shortened(text: str, longest: int) -> str:
    """An equation without its middle terms, if it is too long.

    >>> _shortened("a + b + c + d + e = 1", 9)
    'a + b + … + e = 1'
    """
    if len(text) <= longest:
        return text
    head = text[:longest].rpartition(" + ")[0]
    if not head:
        return clipped(text, longest)
    return f"{head} + … + {clipped(text.rpartition(' + ')[2], _LONGEST_LAST_TERM)}"
