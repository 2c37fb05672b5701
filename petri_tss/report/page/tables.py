"""The tables of a report, cut to the room that a format has, each saying what it left out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest
from html import escape
from typing import NamedTuple

from petri_tss.formats.csv_writer import csv_lines
from petri_tss.invariants.forms import Form
from petri_tss.invariants.results import Invariant, InvariantSet, Side, first_with_terms
from petri_tss.net.model import Net
from petri_tss.net.nouns import nouns
from petri_tss.report.nodes import (
    Node,
    clipped,
    node_count,
    node_with_id,
    place,
    rounded,
    stoichiometry,
    transition,
)
from petri_tss.report.page.similar import Brief, Term, briefs, shortened
from petri_tss.report.text.forms import form_text
from petri_tss.report.text.invariants import share

Cell = str | int
LONGEST_SENTENCE = 1500
_MOST_DIGITS = 100
_LONGEST_NAME = 300
_CHARACTERS_IN_A_LINE, _LINES_ON_A_SHEET = 36, 36


@dataclass(frozen=True)
class Room:
    """The most that a format shows. `characters` is for all the invariants of one side together.

    An invariant longer than `characters_in_a_row` gets a brief form. `steps` is for all the traces together.
    """

    rows: int
    characters: int
    characters_in_a_row: int
    matrix_rows: int
    matrix_columns: int
    steps: int = 8000

    def halved(self) -> "Room":
        halves = {name: getattr(self, name) // 2 for name in ("rows", "characters", "matrix_rows", "steps")}
        return replace(self, **halves)


@dataclass(frozen=True)
class Row:
    """The first cell heads the row. `nodes` are those that it speaks of; a 0 in a matrix is left blank.

    `brief` stands in for the second cell where that is too long to take in.
    """

    cells: tuple[Cell, ...]
    nodes: tuple[Node, ...]
    brief: Brief | None = None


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
        cells = ["" if self.columns and cell == 0 else str(cell) for cell in row.cells]
        return [cells[0], row.brief.text, *cells[2:]] if row.brief else cells

    def number_cells(self, row: Row) -> str:
        """As HTML. A template would take ten times as long over a matrix."""
        cells = (escape(cell) if cell else "" for cell in self.shown(row)[self.text_columns :])
        return "".join(f'<td class="negative">{c}</td>' if c[:1] == "-" else f"<td>{c}</td>" for c in cells)

    def pieces(self) -> Iterator[list[Row]]:
        """The rows in runs that each fit on a sheet of paper."""
        piece: list[Row] = []
        lines = 0
        for row in self.rows:
            height = 1 + max(map(len, self.shown(row))) // _CHARACTERS_IN_A_LINE
            if piece and lines + height > _LINES_ON_A_SHEET:
                yield piece
                piece, lines = [], 0
            piece.append(row)
            lines += height
        if piece:
            yield piece


class Listed(NamedTuple):
    """An invariant that a report lists, with its weights by node and by name."""

    invariant: Invariant
    vector: dict[Node, int]
    terms: list[Term]


def listed_invariants(net: Net, found: InvariantSet, room: Room) -> list[Listed]:
    """As many as there is room for, and one at least. The shortest come first."""
    names = net.place_names if found.side == "p" else net.transition_names
    rows: list[Listed] = []
    characters = 0
    candidates = first_with_terms(found, room.rows, room.characters)
    for invariant in sorted(candidates, key=lambda each: len(each.weights)):
        vector = {node_with_id(net, found.side, i): weight for i, weight in invariant.weights.items()}
        terms = [(_bounded(names[node.number]), weight) for node, weight in vector.items()]
        characters += sum(len(name) + len(" + ") for name, _ in terms)
        if rows and characters > room.characters:
            break
        rows.append(Listed(invariant, vector, terms))
    return rows


def row_number(index: int) -> str:
    """Not P1 or T1, which could be the names of nodes."""
    return f"#{index + 1}"


def equations_table(net: Net, found: InvariantSet, listed: Sequence[Listed], room: Room) -> Table:
    modulus = f" (mod {found.modulus})" if found.modulus else ""
    totals = [None if net.why_no_marking else row.invariant.tokens for row in listed]
    endings = [("" if total is None else f" = {_number(total)}") + modulus for total in totals]
    if found.side == "t" and net.reactions is None:
        header, totals = ["Sum", "Size", "Firings"], [sum(row.vector.values()) for row in listed]
    elif found.side == "p" and net.reactions is None and net.why_no_marking is None:
        header = ["Equation", "Size", "Tokens"]
    else:
        header = ["Sum", "Size"]
    short = briefs([row.terms for row in listed], endings, room.characters_in_a_row)
    rows = []
    for index, row in enumerate(listed):
        text = shortened(row.terms, room.characters) + endings[index]
        cells = row_number(index), text, len(row.terms), _number(totals[index] or 0)
        rows.append(Row(cells[: 1 + len(header)], (*row.vector,), short[index]))
    return Table(("No.", *header), tuple(rows), text_columns=2)


def forms_table(net: Net, found: InvariantSet, forms: Sequence[Form], room: Room) -> Table:
    """A row for each group of invariants that differ only in colours."""
    rows = []
    for form in sorted(forms, key=lambda form: len(form.example.weights))[: room.rows]:
        nodes = tuple(node_with_id(net, found.side, id) for id in form.example.weights)
        text = clipped(form_text(net, found, form), room.characters // room.rows)
        rows.append(Row((f"{form.count:,} like", text, len(nodes)), nodes))
    omission = f"The table lists {len(rows)} of the {len(forms):,} forms." if len(rows) < len(forms) else None
    return Table(("How many", "Example", "Size"), tuple(rows), text_columns=2, omission=omission)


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
            f"{len(nodes)} of the {nouns(net).node(side).counted(node_count(net, side))}."
        )
    columns = tuple(sorted(nodes))
    rows = (_matrix_row(row_number(index), vector, columns) for index, vector in chosen.items())
    return Table(("No.", *(node.name(net) for node in columns)), tuple(rows), 1, columns, omission)


def participation_table(net: Net, found: InvariantSet, uses: Mapping[str, int], room: Room) -> Table:
    """How many invariants have each node; the nodes that the most need come first."""
    most_used = nlargest(room.rows, uses, key=uses.__getitem__)
    nodes = {node_with_id(net, found.side, id): uses[id] for id in most_used}
    rows = (
        Row((n.name(net), _number(used), share(used, found.count or 1)), (n,)) for n, used in nodes.items()
    )
    noun = nouns(net).node(found.side)
    omission = None
    if len(nodes) < len(uses):
        omission = f"Participation is listed for the {len(nodes)} most used of {noun.counted(len(uses))}."
    header = noun.one.capitalize(), nouns(net).invariant(found.side).title, "Share"
    return Table(header, tuple(rows), omission=omission)


def bounds_table(net: Net, bounds: Sequence[int | None], room: Room, drawn: Iterable[Node] = ()) -> Table:
    rows = []
    places = dict.fromkeys((*_some(net, "p", room.rows, drawn), *_some(net, "p", room.rows, ())))
    for node in sorted(list(places)[: room.rows]):
        bound = bounds[node.number]
        cells = _number(net.marking[node.number]), "none found" if bound is None else _number(bound)
        rows.append(Row((node.name(net), *cells), (node,)))
    whole = len(rows) == len(net.places)
    noun = nouns(net).place
    omission = None if whole else f"Bounds are listed for {len(rows)} of the {noun.counted(len(net.places))}."
    header = noun.one.capitalize(), "Initial amount" if net.reactions else "Initial tokens", "Upper bound"
    return Table(header, tuple(rows), omission=omission)


def incidence_table(net: Net, room: Room, drawn: Sequence[Node] = ()) -> Table:
    """The whole matrix, or else the part that the picture shows, or else its first rows and columns."""
    places = _some(net, "p", room.matrix_rows, drawn)
    columns = _some(net, "t", room.matrix_columns, drawn)
    entries: dict[Node, dict[Node, Cell]] = {node: {} for node in places}
    for column in columns:
        for p, change in net.effects.rows[column.number]:
            if place(p) in entries:
                entries[place(p)][transition(column.number)] = (
                    stoichiometry(net, p, change, 12) if net.reactions else change
                )
    words, omission = nouns(net), None
    if (len(places), len(columns)) != (len(net.places), len(net.transitions)):
        omission = (
            f"The table of the matrix holds {len(places)} of {words.place.counted(len(net.places))} and "
            f"{len(columns)} of {words.transition.counted(len(net.transitions))}."
        )
    rows = (_matrix_row(node.name(net), entries[node], columns, node) for node in places)
    header = words.place.one.capitalize(), *(node.name(net) for node in columns)
    return Table(header, tuple(rows), 1, columns, omission)


def _some(net: Net, side: Side, most: int, drawn: Iterable[Node]) -> tuple[Node, ...]:
    count = node_count(net, side)
    preferred = sorted(node for node in drawn if node.side == side) if count > most else []
    return tuple(preferred[:most] or (Node(side, number) for number in range(min(count, most))))


def _matrix_row(head: str, entries: Mapping[Node, Cell], columns: Sequence[Node], *own: Node) -> Row:
    cells = (_number(entries[column]) if column in entries else 0 for column in columns)
    return Row((head, *cells), (*own, *entries))


def _number(value: Cell) -> Cell:
    if isinstance(value, str) or abs(value) < 10**_MOST_DIGITS:
        return value
    return f"about {rounded(value, _MOST_DIGITS)}"


def _bounded(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else clipped(name, _LONGEST_NAME)
