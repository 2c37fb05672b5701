"""The self-contained HTML page."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from importlib import resources
from itertools import chain, zip_longest
from typing import Any, NamedTuple
from urllib.parse import quote

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.report.nodes import Node, rounded
from petri_tss.report.page.heatmaps import draw_cover, draw_incidence
from petri_tss.report.page.parts import surroundings
from petri_tss.report.page.replay import Step, replay
from petri_tss.report.page.sections import Contents
from petri_tss.report.page.tables import Room, Table
from petri_tss.report.page.verdicts import VerdictPart
from petri_tss.report.picture.diagram import Diagram, Link
from petri_tss.report.picture.plotting import inline_svg
from petri_tss.report.picture.scene import Scene, compose, excerpt, remark
from petri_tss.report.picture.svg import net_svg, token_glyph
from petri_tss.report.templating import fill, script_data

PAGE_ROOM = Room(rows=300, characters=400_000, characters_in_a_row=130, matrix_rows=120, matrix_columns=80)
_MOST_BYTES, _MOST_BYTES_OF_A_PICTURE = 4_900_000, 4_000_000
_NODES_FOR_EACH_ROW = 20
_MOST_TOKEN_COPIES = 50_000_000  # each step of a replay copies the marking
_SECONDS_FOR_FULL_TABLES, _SECONDS_FOR_MAPS, _SECONDS_TO_MAP_AN_ARC = 1.5, 1.0, 2e-6
_SCRIPTS = ("tables.js", "viewport.js", "grid.js", "part.js", "picture.js", "player.js", "page.js")
_STYLES = ("page.css", "tables.css", "picture.css", "print.css")


def html_page(contents: Contents, layout: str, budget: Budget) -> str:
    """A page that comes out too large is made again, with half the room for its tables and traces.

    If the time is nearly up, a large net gets an eighth of the room.
    """
    scene = compose(contents.net, layout, _focus(contents))
    picture = net_svg(scene)
    if len(picture.encode()) > _MOST_BYTES_OF_A_PICTURE:
        scene = excerpt(scene.diagram.net, _focus(contents))
        picture = net_svg(scene)
    if not scene.diagram.whole and contents.net.folding is None:
        contents = replace(contents, drawn=scene.diagram.nodes)
    if not scene.diagram.whole and budget.remaining() < _SECONDS_FOR_FULL_TABLES:
        contents = replace(contents, room=contents.room.halved().halved().halved())
    page = _page(contents, scene, picture, budget)
    while len(page.encode(errors="replace")) > _MOST_BYTES and contents.room.rows > 10:
        contents = replace(contents, room=contents.room.halved())
        page = _page(contents, scene, picture, budget)
    return page


def _page(contents: Contents, scene: Scene, picture: str, budget: Budget) -> str:
    net = contents.net
    playable = _playable(contents)
    known = surroundings(scene.diagram, _wanted(contents, playable), _NODES_FOR_EACH_ROW * contents.room.rows)
    named = frozenset(known.nodes)
    runs = [replay(contents.played, verdict, named) for verdict in playable]
    maps = _heat_maps(contents, budget)

    def keys(nodes: Iterable[Node]) -> str:
        """A question mark stands for those that the page has no room to name."""
        drawn = (node.drawn(net) for node in nodes) if net.folding else nodes
        return " ".join(dict.fromkeys(node.key if node in named else "?" for node in drawn))

    return fill(
        "page.html",
        report=contents,
        net=net,
        scene=scene,
        picture=picture,
        arc_kinds={link.kind for link in known.links},
        cover_maps=maps.cover,
        incidence_map=maps.incidence,
        omissions=_omissions(contents, scene, named) + maps.omissions,
        run_numbers={verdict: number for number, verdict in enumerate(playable)},
        keys=keys,
        csv_address=_csv_address,
        data=script_data(_script_values(scene, known, runs)),
        style=assets(_STYLES),
        script=assets(_SCRIPTS),
    )


class _HeatMaps(NamedTuple):
    cover: list[str]
    incidence: str | None
    omissions: list[str]


def _heat_maps(contents: Contents, budget: Budget) -> _HeatMaps:
    """They take longer than all the rest of a page, and only repeat it, so a time limit may drop them."""
    sides = [side for side in contents.sides if side.vectors]
    is_cut = bool(contents.incidence and contents.incidence.omission)
    seconds = _SECONDS_FOR_MAPS * (1 + is_cut) + _SECONDS_TO_MAP_AN_ARC * contents.net.arc_count
    if (sides or is_cut) and budget.remaining() < seconds:
        return _HeatMaps([], None, ["The heat maps are left out: the time limit left no room to draw them."])
    incidence = inline_svg(partial(draw_incidence, contents.net)) if is_cut else None
    return _HeatMaps([inline_svg(partial(draw_cover, [side])) for side in sides], incidence, [])


def assets(names: Iterable[str]) -> str:
    folder = resources.files(__package__) / "assets"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def _with_runs(contents: Contents) -> list[VerdictPart]:
    """Counterexamples first."""
    parts = (part for verdict in contents.verdicts for part in verdict.with_parts())
    with_runs = dict.fromkeys(part for part in parts if part.has_run and part.trace + part.loop)
    return sorted(with_runs, key=lambda verdict: verdict.answer != "fails")


def _focus(contents: Contents) -> list[int]:
    """An excerpt is drawn round the start of the first run."""
    firsts = ((verdict.trace + verdict.loop)[0] for verdict in _with_runs(contents)[:1])
    return [node.drawn(contents.played).number for node in firsts]


def _playable(contents: Contents) -> list[VerdictPart]:
    """The runs that there is room to play."""
    room = min(contents.room.steps, _MOST_TOKEN_COPIES // max(1, len(contents.net.places)))
    chosen = []
    for verdict in _with_runs(contents):
        if (steps := len(verdict.trace) + len(verdict.loop)) <= room:
            chosen.append(verdict)
            room -= steps
    return chosen


def _tables(contents: Contents) -> list[Table]:
    sides = (
        table
        for side in contents.sides
        for table in (side.forms, side.equations, side.matrix, side.participation)
    )
    return [table for table in (*sides, contents.bounds, contents.incidence) if table]


def _tabled(contents: Contents) -> Iterable[Node]:
    """The nodes of the drawing that the tables speak of: those of all the first rows, then the second."""
    rows = chain.from_iterable(zip_longest(*(table.rows for table in _tables(contents))))
    return (node.drawn(contents.net) for row in rows if row for node in row.nodes)


def _wanted(contents: Contents, playable: Sequence[VerdictPart]) -> Iterable[Node]:
    fired = (node.drawn(contents.played) for verdict in playable for node in verdict.trace + verdict.loop)
    return chain(fired, _tabled(contents))


def _omissions(contents: Contents, scene: Scene, named: frozenset[Node]) -> list[str]:
    notes = [note for side in contents.sides for note in side.omissions]
    notes += [table.omission or "" for table in (contents.bounds, contents.incidence) if table]
    if not scene.diagram.whole:
        notes.append(
            "The net is too large to draw whole. Pick an invariant, a node or a step to see its part."
        )
        if not named.issuperset(_tabled(contents)):
            notes.append(f"The filter and the picture know {len(named):,} of the nodes.")
    return [note for note in (*notes, contents.verdicts_omission) if note]


def _script_values(scene: Scene, known: Diagram, runs: Iterable[list[Step]]) -> dict[str, Any]:
    glyphs: dict[str, tuple[str, str, float]] = {}

    def shown(count: int) -> str:
        if (text := rounded(count, 30)) not in glyphs:
            glyphs[text] = token_glyph(count)
        return text

    def values(step: Step) -> dict[str, Any]:
        return {
            "transition": step.transition.key,
            "written": step.written,
            "round": step.round,
            "changes": [(node.key, shown(before), shown(after)) for node, before, after in step.changes],
            "told": step.told,
        }

    shown(0)
    marked = (node for node in known.nodes if node.side == "p" and scene.tokens(node))
    return {
        "names": {node.key: node.name(known.net) for node in sorted(known.nodes)},
        "remarks": {node.key: text for node in known.nodes if (text := remark(known.net, node))},
        "arcs": [_arc_values(known.net, link) for link in known.links],
        "cut": [node.key for node in sorted(known.cut)],
        "marking": {node.key: shown(scene.tokens(node)) for node in marked},
        "runs": [list(map(values, steps)) for steps in runs],
        "glyphs": glyphs,
    }


def _arc_values(net: Net, link: Link) -> list[str | bool]:
    """The ends, then as far as needed: the kind if special, the weight, and whether it is reversible."""
    kind = "" if link.kind in ("input", "output") else link.kind
    values: list[str | bool] = [
        link.source.key,
        link.target.key,
        kind,
        link.caption(net),
        link.is_reversible(net),
    ]
    while not values[-1]:
        values.pop()
    return values


def _csv_address(table: Table) -> str:
    """With a byte-order mark where it is needed for Excel to read the names as UTF-8."""
    text = table.csv
    return "data:text/csv;charset=utf-8," + quote(text if text.isascii() else f"\ufeff{text}", safe=",+=")
