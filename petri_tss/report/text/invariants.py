"""Invariants as text for a person."""

from bisect import bisect
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from math import inf

from petri_tss.budget import Budget
from petri_tss.errors import LimitReached
from petri_tss.invariants.results import Invariant, Invariants, InvariantSet, Side, first_with_terms
from petri_tss.net.model import Net
from petri_tss.net.nouns import nouns, sizes
from petri_tss.report.text.columns import screen_width, text_table
from petri_tss.report.text.forms import forms_lines
from petri_tss.wording import counted, listed, printable, term_name, weighted_sum

_KINDS = {"support": "minimal supports", "hilbert": "Hilbert basis", "generators": "generators"}
_CHARACTERS_IN_A_SAMPLE = 2000
_MOST_TABLE_ROWS = 20
_MOST_FACTORED_LINES = 100
_MOST_PARTICIPANTS = 200


def _shown(net: Net, side: Side, node: str) -> str:
    if side == "p":
        return net.place_names[net.place_index[node]] if net.place_labels else node
    return net.transition_names[net.transition_index[node]] if net.transition_labels else node


def _names(net: Net, side: Side, nodes: Iterable[str]) -> str:
    return listed([term_name(_shown(net, side, node)) for node in nodes])


def terms(net: Net, side: Side, invariant: Invariant) -> list[tuple[str, int]]:
    """Each node's name in the drawing, with its weight."""
    if not (net.place_labels if side == "p" else net.transition_labels):
        return list(invariant.weights.items())
    return [(_shown(net, side, node), weight) for node, weight in invariant.weights.items()]


def equation(net: Net, side: Side, invariant: Invariant) -> str:
    """A P-invariant as `A + B = 1`, or as `A + B` where there is no marking; a T-invariant as `t2 + t5`."""
    total = weighted_sum(terms(net, side, invariant))
    return total if invariant.tokens is None or net.why_no_marking else f"{total} = {invariant.tokens}"


def invariants_text(
    result: Invariants, width: int = 100, *, brief: bool = False, budget: Budget | None = None
) -> str:
    """Equations, a table where it fits in `width` columns, the uncovered nodes, and what that means.

    If `brief`, a list that is only a sample anyway is cut to about a screenful. `budget` limits the
    grouping of a coloured net's invariants.
    """
    net = result.net
    lines = [f"{printable(net.name)}: {sizes(net)}"]
    if net.reading:
        lines.append(f"Read as {net.reading}.")
    for found in result.sides:
        lines += ["", headline(net, found)]
        paragraphs = [
            *_members(net, found, width, brief, budget),
            _participation(net, found, brief),
            meaning(net, found),
        ]
        for number, paragraph in enumerate(filter(None, paragraphs)):
            lines += [""] * bool(number) + [f"  {line}" for line in paragraph]
    return "\n".join(lines) + "\n"


def headline(net: Net, found: InvariantSet) -> str:
    """Which kind of set this is, and how large."""
    title = _title(net, found)
    required = [_names(net, found.side, found.containing)] if found.containing else []
    required += [f"one of ({_names(net, found.side, group)})" for group in found.containing_any]
    if required:
        title += f" with {' and '.join(required)}"
    if found.without:
        title += f"{' and' * bool(required)} without {_names(net, found.side, found.without)}"
    if found.count is None:
        return f"{title}: not counted, as {LimitReached(found.stopped_by or 'time')}"
    return f"{title}: {found.count:,}" if found.count else f"{title}: none"


def _title(net: Net, found: InvariantSet) -> str:
    noun = nouns(net).invariant(found.side)
    if net.reactions and found.basis == "support":
        return f"{'Minimal' if found.side == 'p' else 'Elementary'} {noun.many}"
    return f"{noun.title} over {found.over} ({_KINDS[found.basis]})"


def _members(
    net: Net, found: InvariantSet, width: int, brief: bool, budget: Budget | None
) -> list[list[str]]:
    if found.question:
        return [choice(net, found) + _equations(net, found, brief=False), _table(net, found, width)]
    forms = forms_lines(net, found, budget) if net.folding else []
    if forms and brief:
        return [forms]
    return [forms, _factored(net, found), _equations(net, found, brief), _table(net, found, width)]


def choice(net: Net, found: InvariantSet) -> list[str]:
    """What is proved of the listed ones, if they answer --shortest or --covering."""
    if not found.question or found.count == 0:
        return []
    node, invariant = nouns(net).node(found.side), nouns(net).invariant(found.side)
    if not found.listed:
        return [] if found.proved else [f"No {invariant.one} is listed."]
    if found.question == "covering":
        claim = f"cover{'s' * (found.listed == 1)} every {node.one} that any covers"
        size = invariant.counted(found.listed)
        return [f"{size} {claim}:" if found.proved else f"{size} towards a cover, which is not complete:"]
    if found.proved:
        return [f"Those with the fewest {node.many} come first, and none that is left out has fewer:"]
    if found.all_up_to:
        return [
            f"All with up to {node.counted(found.all_up_to)} are listed; beyond that, some may be missing:"
        ]
    return ["These are minimal and short, but there may be shorter ones:"]


def _participation(net: Net, found: InvariantSet, brief: bool) -> list[str]:
    if found.participation is None or not (total := found.count):
        return []
    node, invariant = nouns(net).node(found.side), nouns(net).invariant(found.side)
    used = sorted(((id, uses) for id, uses in found.participation.items() if uses), key=lambda pair: -pair[1])
    shown = used[:_MOST_PARTICIPANTS] if brief else used
    rows = [[_shown(net, found.side, id), f"{uses:,}", share(uses, total)] for id, uses in shown]
    lines = text_table([[node.one, invariant.many, "share"], *rows])
    if len(shown) < len(used):
        lines.append(f"... and {len(used) - len(shown):,} more, in --format json")
    if unused := len(found.participation) - len(used):
        lines.append(f"{counted(unused, f'other {node.one} is', f'other {node.many} are')} in none.")
    if needed := [id for id, uses in used if uses == total]:
        return [*lines, f"Every {invariant.one} needs {_names(net, found.side, needed)}."]
    return [*lines, f"No {node.one} is in every {invariant.one}."]


def share(part: int, whole: int) -> str:
    """Rounding never makes it look like all or none."""
    if part == whole:
        return "100%"
    tenths = round(Fraction(1000 * part, whole))
    return "<0.1%" if tenths == 0 else ">99.9%" if tenths == 1000 else f"{tenths / 10:.1f}%"


def _factored(net: Net, found: InvariantSet) -> list[str]:
    if not found.factored:
        return []
    lines = ["Factored: take one alternative from each (a | b), then divide by any common factor."]
    lines += found.factored_as(net.place_names if found.side == "p" else net.transition_names)[
        :_MOST_FACTORED_LINES
    ]
    if len(found.factored) > _MOST_FACTORED_LINES:
        lines.append(f"... and {len(found.factored) - _MOST_FACTORED_LINES:,} more lines, in --format json")
    return lines


def _equations(net: Net, found: InvariantSet, brief: bool) -> list[str]:
    digits = len(str(found.listed))
    ending = f" (mod {found.modulus})" if found.modulus else ""
    is_sample = brief and found.status != "complete" and found.question != "covering"
    shown = first_with_terms(found, found.listed, _CHARACTERS_IN_A_SAMPLE if is_sample else inf)
    lines = [
        f"#{number:<{digits}}  {equation(net, found.side, invariant)}{ending}"
        for number, invariant in enumerate(shown, 1)
    ]
    if found.question == "covering":
        return lines
    if is_sample:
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
    is_whole = found.status == "complete" or found.question == "covering"
    if not is_whole or not 1 < found.listed <= _MOST_TABLE_ROWS or len(ids) > width:
        return []
    rows = [
        [f"#{number}", *(str(invariant.weights.get(node, ".")) for node in ids)]
        for number, invariant in enumerate(found.invariants, 1)
    ]
    lines = text_table([["", *names], *rows])
    return lines if screen_width(lines[0]) + 2 <= width else []


def meaning(net: Net, found: InvariantSet) -> list[str]:
    """The cover, and what does and does not follow from it."""
    if found.side == "t":
        return [_cover(net, found), *(_flux_meaning if net.reactions else _firing_meaning)(net, found)]
    lines = [_cover(net, found), *(_conservation_meaning if net.reactions else _bound_meaning)(net, found)]
    if net.why_no_marking and found.count != 0:
        lines.append(f"There are no totals, since {printable(net.why_no_marking)}.")
    return lines


def are_modes(net: Net, found: InvariantSet) -> bool:
    """Whether these are fluxes that keep to the directions, so that an uncovered reaction is blocked."""
    return net.reactions is not None and found.side == "t" and found.basis != "generators"


def _cover(net: Net, found: InvariantSet) -> str:
    noun, total = nouns(net).node(found.side), len(net.places if found.side == "p" else net.transitions)
    of_modes = are_modes(net, found)
    if found.uncovered is None:
        return f"Which {noun.many} are {'blocked' if of_modes else 'covered'} is not known."
    if not found.uncovered:
        return "No reaction is blocked." if of_modes else f"Every {noun.one} is covered."
    share = f"{len(found.uncovered):,} of {noun.counted(total)}" + ", with those left out" * bool(
        found.without
    )
    return f"{'Blocked' if of_modes else 'Uncovered'} ({share}): {_names(net, found.side, found.uncovered)}"


def _bound_meaning(net: Net, found: InvariantSet) -> list[str]:
    if found.basis == "generators":
        kept = "sum is the same" if net.why_no_marking else "equation holds"
        return [f"Each {kept} in every reachable marking; a cover by them proves no bound."]
    if found.uncovered == ():
        return ["So the net is bounded, whatever its initial marking."]
    return ["Covered places are bounded; the others may or may not be."]


def _firing_meaning(net: Net, found: InvariantSet) -> list[str]:
    if found.basis == "generators":
        lines = [
            f"Firing counts that leave the marking unchanged are combinations of these over {found.over}."
        ]
    else:
        lines = ["Firing a T-invariant restores the marking, but it need not be firable."]
    if net.resets:
        lines.append("Reset arcs are left out, so that holds only for the places that are never reset.")
    return lines


def _conservation_meaning(net: Net, found: InvariantSet) -> list[str]:
    if found.count == 0:
        return []
    lines = ["No reaction changes these sums of amounts, whatever the kinetics."]
    if setters := [feature for feature in net.omitted if feature in ("events", "rules")]:
        lines.append(f"The model's {' and '.join(setters)} set some species, and may change them.")
    return lines


def _flux_meaning(net: Net, found: InvariantSet) -> list[str]:
    if found.basis == "generators":
        return [f"Steady-state fluxes are combinations of these over {found.over}; directions play no part."]
    if found.count == 0:
        return []
    backward = net.reactions is not None and not {"both", "backward"}.isdisjoint(net.reactions.directions)
    return [
        "Each mode is a steady state" + ("; a negative weight runs a reaction backward." if backward else ".")
    ]
