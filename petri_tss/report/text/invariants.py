"""Invariants as text for a person."""

from bisect import bisect
from itertools import accumulate

from petri_tss.errors import LimitReached
from petri_tss.invariants.results import Invariant, Invariants, InvariantSet, Side
from petri_tss.net.model import Net
from petri_tss.report.text.columns import screen_width, text_table
from petri_tss.wording import counted, listed, printable, term_name, weighted_sum

_KINDS = {"support": "minimal supports", "hilbert": "Hilbert basis", "generators": "generators"}
_CHARACTERS_IN_A_SAMPLE = 2000
_MOST_TABLE_ROWS = 20
_MOST_FACTORED_LINES = 100


def _shown(net: Net, side: Side, node: str) -> str:
    if side == "p":
        return net.place_names[net.place_index[node]]
    return net.transition_names[net.transition_index[node]]


def equation(net: Net, side: Side, invariant: Invariant) -> str:
    """A P-invariant as `A + B = 1`, a T-invariant as `t2 + t5`."""
    terms = weighted_sum((_shown(net, side, node), weight) for node, weight in invariant.weights.items())
    return terms if invariant.tokens is None else f"{terms} = {invariant.tokens}"


def invariants_text(result: Invariants, width: int = 100, *, brief: bool = False) -> str:
    """Equations, a table where it fits in `width` columns, the uncovered nodes, and what that means.

    If `brief`, a list that is only a sample anyway is cut to about a screenful.
    """
    net = result.net
    sizes = counted(len(net.places), "place"), counted(len(net.transitions), "transition")
    lines = [f"{printable(net.name)}: {', '.join(sizes)}, {counted(sum(net.marking), 'token')}"]
    for found in result.sides:
        lines += ["", headline(net, found)]
        paragraphs = (
            _factored(found),
            _equations(net, found, brief),
            _table(net, found, width),
            meaning(net, found),
        )
        for number, paragraph in enumerate(filter(None, paragraphs)):
            lines += [""] * bool(number) + [f"  {line}" for line in paragraph]
    return "\n".join(lines) + "\n"


def headline(net: Net, found: InvariantSet) -> str:
    """Which kind of set this is, and how large."""
    title = f"{found.side.upper()}-invariants over {found.over} ({_KINDS[found.basis]})"
    if found.containing:
        title += f" with {listed([term_name(_shown(net, found.side, node)) for node in found.containing])}"
    if found.count is None:
        return f"{title}: not counted, as {LimitReached(found.stopped_by or 'time')}"
    return f"{title}: {found.count:,}" if found.count else f"{title}: none"


def _factored(found: InvariantSet) -> list[str]:
    if not found.factored:
        return []
    lines = ["Factored: take one alternative from each (a | b), then divide by any common factor."]
    lines += found.factored[:_MOST_FACTORED_LINES]
    if len(found.factored) > _MOST_FACTORED_LINES:
        lines.append(f"... and {len(found.factored) - _MOST_FACTORED_LINES:,} more lines, in --format json")
    return lines


def _equations(net: Net, found: InvariantSet, brief: bool) -> list[str]:
    letter, digits = found.side.upper(), len(str(len(found.invariants)))
    ending = f" (mod {found.modulus})" if found.modulus else ""
    lines = [
        f"{letter}{number:<{digits}}  {equation(net, found.side, invariant)}{ending}"
        for number, invariant in enumerate(found.invariants, 1)
    ]
    if brief and found.status != "complete":
        lines = lines[: 1 + bisect(list(accumulate(map(len, lines))), _CHARACTERS_IN_A_SAMPLE)]
    if lines and found.count is None:
        lines.append("... and an unknown number more")
    elif lines and found.count and found.count > len(lines):
        lines.append(f"... and {found.count - len(lines):,} more (see --limit)")
    return lines


def _table(net: Net, found: InvariantSet, width: int) -> list[str]:
    ids, names = (
        (net.places, net.place_names) if found.side == "p" else (net.transitions, net.transition_names)
    )
    if found.status != "complete" or not 1 < len(found.invariants) <= _MOST_TABLE_ROWS or len(ids) > width:
        return []
    rows = [
        [f"{found.side.upper()}{number}", *(str(invariant.weights.get(node, ".")) for node in ids)]
        for number, invariant in enumerate(found.invariants, 1)
    ]
    lines = text_table([["", *names], *rows])
    return lines if screen_width(lines[0]) + 2 <= width else []


def meaning(net: Net, found: InvariantSet) -> list[str]:
    """The cover, and what does and does not follow from it."""
    noun, total = ("place", len(net.places)) if found.side == "p" else ("transition", len(net.transitions))
    if found.uncovered is None:
        lines = [f"Which {noun}s are covered is not known."]
    elif found.uncovered:
        names = listed([term_name(_shown(net, found.side, node)) for node in found.uncovered])
        lines = [f"Uncovered ({len(found.uncovered):,} of {counted(total, noun)}): {names}"]
    else:
        lines = [f"Every {noun} is covered."]
    if found.side == "t":
        if found.basis == "generators":
            lines.append(
                f"Firing counts that leave the marking unchanged are combinations of these over {found.over}."
            )
        else:
            lines.append("Firing a T-invariant restores the marking, but it need not be firable.")
        if net.resets:
            lines.append("Reset arcs are left out, so that holds only for the places that are never reset.")
    elif found.basis == "generators":
        lines.append("Each equation holds in every reachable marking; a cover by them proves no bound.")
    elif found.uncovered == ():
        lines.append("So the net is bounded, whatever its initial marking.")
    else:
        lines.append("Covered places are bounded; the others may or may not be.")
    return lines
