"""The self-contained HTML page."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from importlib import resources
from itertools import chain, islice
from typing import Any
from urllib.parse import quote

from petri_tss.report.nodes import Node, rounded
from petri_tss.report.page.heatmaps import draw_cover, draw_incidence
from petri_tss.report.page.replay import Step, replay
from petri_tss.report.page.sections import Contents, VerdictPart
from petri_tss.report.page.tables import Room, Table
from petri_tss.report.picture.plotting import inline_svg
from petri_tss.report.picture.scene import Scene, compose
from petri_tss.report.picture.svg import net_svg, token_glyph
from petri_tss.report.templating import fill, script_data

PAGE_ROOM = Room(rows=300, characters=240_000, characters_in_a_row=6000, matrix_rows=120, matrix_columns=80)
_MOST_NAMED_NODES = 4000
_MOST_STEPS_ON_A_PAGE = 3000
_MOST_TOKEN_COPIES = 50_000_000  # each step of a replay copies the marking
_SCRIPTS = ("tables.js", "picture.js", "player.js", "page.js")
_STYLES = ("page.css", "tables.css", "picture.css", "print.css")


def html_page(contents: Contents) -> str:
    net = contents.net
    verdicts = [part for verdict in contents.verdicts for part in verdict.with_parts()]
    scene = compose(net, focus=_focus(contents, verdicts))
    contents = replace(contents, drawn=scene.diagram.nodes)
    runs = _replays(contents, scene)
    known = _known_nodes(contents, chain.from_iterable(runs.values()))
    cut = contents.incidence and contents.incidence.omission
    return fill(
        "page.html",
        report=contents,
        net=net,
        scene=scene,
        picture=net_svg(scene),
        arc_kinds={link.kind for link in scene.diagram.links},
        cover_maps=[inline_svg(partial(draw_cover, [side])) for side in contents.sides if side.vectors],
        incidence_map=inline_svg(partial(draw_incidence, net)) if cut else None,
        omissions=_omissions(contents, scene, known),
        run_numbers={verdict: number for number, verdict in enumerate(runs)},
        keys=lambda nodes: " ".join(node.key for node in nodes if node in known),
        csv_address=_csv_address,
        data=script_data(_script_values(contents, known, runs.values())),
        style=assets(_STYLES),
        script=assets(_SCRIPTS),
    )


def assets(names: Iterable[str]) -> str:
    folder = resources.files(__package__) / "assets"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def _focus(contents: Contents, verdicts: Sequence[VerdictPart]) -> list[int]:
    """An excerpt is drawn round the first counterexample."""
    runs = (verdict.trace + verdict.loop for verdict in verdicts if verdict.answer == "fails")
    return [node.number for node in next(filter(None, runs), ())]


def _replays(contents: Contents, scene: Scene) -> dict[VerdictPart, list[Step]]:
    """The runs that there is room to play, counterexamples first."""
    verdicts = [part for verdict in contents.verdicts for part in verdict.with_parts() if part.has_run]
    runs = {}
    room = min(_MOST_STEPS_ON_A_PAGE, _MOST_TOKEN_COPIES // max(1, len(contents.net.places)))
    for verdict in sorted(verdicts, key=lambda verdict: verdict.answer != "fails"):
        if 0 < len(verdict.trace + verdict.loop) <= room:
            runs[verdict] = replay(contents.net, verdict, scene.positions)
            room -= len(runs[verdict])
    return runs


def _tables(contents: Contents) -> list[Table]:
    sides = (table for side in contents.sides for table in (side.equations, side.matrix))
    return [table for table in (contents.bounds, contents.incidence, *sides) if table]


def _known_nodes(contents: Contents, steps: Iterable[Step]) -> dict[Node, None]:
    """The nodes that the script can name and filter by. Each row lists all of these that it speaks of."""
    moved = (node for step in steps for node in (step.transition, *(change[0] for change in step.changes)))
    tabled = dict.fromkeys(node for table in _tables(contents) for row in table.rows for node in row.nodes)
    return dict.fromkeys(chain(contents.drawn, moved, islice(tabled, _MOST_NAMED_NODES)))


def _omissions(contents: Contents, scene: Scene, known: dict[Node, None]) -> list[str]:
    notes = [scene.omission, *(note for side in contents.sides for note in side.omissions)]
    notes += [table.omission for table in (contents.bounds, contents.incidence) if table]
    if any(node not in known for table in _tables(contents) for row in table.rows for node in row.nodes):
        notes.append(f"The filter knows {len(known):,} of the nodes.")
    return [note for note in (*notes, contents.verdicts_omission) if note]


def _script_values(contents: Contents, known: Iterable[Node], runs: Iterable[list[Step]]) -> dict[str, Any]:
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
            "further": step.further_changes,
        }

    return {
        "names": {node.key: node.name(contents.net) for node in sorted(known)},
        "runs": [list(map(values, steps)) for steps in runs],
        "glyphs": glyphs,
    }


def _csv_address(table: Table) -> str:
    """With a byte-order mark where it is needed for Excel to read the names as UTF-8."""
    text = table.csv
    return "data:text/csv;charset=utf-8," + quote(text if text.isascii() else f"\ufeff{text}", safe=",+=")
