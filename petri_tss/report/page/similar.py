"""Short forms of long invariants, which show how each differs from the others."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from petri_tss.wording import weighted_sum

Term = tuple[str, int]
SHARED = "(shared)"
_FEWEST_SHARED_TERMS = 3
_SHARE_SEEN_AT_A_GLANCE = 0.45  # of the longest row; differences are easy to spot in a shorter one


class Brief(NamedTuple):
    """`pieces` are words and formulas in turn, words first.

    `exact` says that, with the shared part and the earlier rows, the text gives the whole invariant.
    """

    pieces: tuple[str, ...]
    exact: bool

    @property
    def text(self) -> str:
        return "".join(self.pieces)


def shared_terms(rows: Sequence[Sequence[Term]], longest: int) -> list[Term]:
    """The terms that all the rows have, if some row is long and they are worth setting apart."""
    if len(rows) < 2 or all(_length(row) <= _SHARE_SEEN_AT_A_GLANCE * longest for row in rows):
        return []
    common = set(rows[0]).intersection(*rows[1:])
    if len(common) < max(_FEWEST_SHARED_TERMS, min(map(len, rows)) / 4):
        return []
    return [term for term in rows[0] if term in common]


def briefs(rows: Sequence[Sequence[Term]], endings: Sequence[str], longest: int) -> list[Brief | None]:
    """For each row a text of about `longest` characters, or None if it can be shown whole. No two are alike.

    >>> rows = [[(name, 1) for name in names] for names in ("abcdefgh", "abcdefgi", "jklmnopq")]
    >>> [brief.text for brief in briefs(rows, [" = 1"] * 3, 16)]
    ['h + a + b + c + … 4 more = 1', 'as #1, with i in place of h', 'j + k + l + m + … 4 more = 1']
    """
    shared = set(shared_terms(rows, longest))
    rests = [[term for term in row if term not in shared] for row in rows]
    uses = Counter(term for rest in rests for term in rest)
    bits = {term: 1 << index for index, term in enumerate(uses)} if len(rows) > 1 else {}
    masks = [sum(bits.get(term, 0) for term in rest) for rest in rests]
    openings: set[tuple[Term, ...]] = set()
    found: list[Brief | None] = []
    for index, (rest, ending) in enumerate(zip(rests, endings, strict=True)):
        is_long = _length(rest) > _SHARE_SEEN_AT_A_GLANCE * longest
        if is_long and (difference := _from_an_earlier_row(index, rests, masks, longest)):
            found.append(Brief(difference, True))
        elif _length(rest) <= longest:
            found.append(Brief((SHARED, _continued(rest) + ending), True) if shared else None)
        else:
            found.append(_rarest_terms(rest, uses, openings, longest, bool(shared), ending))
    return found


def shortened(terms: Sequence[Term], longest: int) -> str:
    """A sum, without its last terms if it is too long."""
    kept = _fitting(terms, longest)
    return weighted_sum(terms[:kept]) + _more(len(terms) - kept)


def _from_an_earlier_row(
    index: int, rows: Sequence[Sequence[Term]], masks: Sequence[int], longest: int
) -> tuple[str, ...] | None:
    if not index:
        return None
    nearest = min(range(index), key=lambda other: (masks[other] ^ masks[index]).bit_count())
    own, other = set(rows[index]), set(rows[nearest])
    added = [term for term in rows[index] if term not in other]
    removed = [term for term in rows[nearest] if term not in own]
    if not added or _length(added + removed) > min(2 * longest, _length(rows[index]) / 2):
        return None
    pieces = f"as #{nearest + 1}, with ", weighted_sum(added)
    return (*pieces, " in place of ", weighted_sum(removed)) if removed else pieces


def _rarest_terms(
    terms: Sequence[Term],
    uses: Mapping[Term, int],
    openings: set[tuple[Term, ...]],
    longest: int,
    shared: bool,
    ending: str,
) -> Brief:
    """The terms that the fewest rows have, and enough of them to make an opening that no other row has."""
    ordered = tuple(sorted(terms, key=uses.__getitem__))
    kept = _fitting(ordered, longest)
    while kept < len(ordered) and ordered[:kept] in openings:
        kept += 1
    openings.add(ordered[:kept])
    start = (SHARED, _continued(ordered[:kept])) if shared else ("", weighted_sum(ordered[:kept]))
    return Brief((*start, _more(len(ordered) - kept), ending), kept == len(ordered))


def _continued(terms: Sequence[Term]) -> str:
    """The terms as they follow others in a sum."""
    if not terms:
        return ""
    return f" - {weighted_sum(terms)[1:]}" if terms[0][1] < 0 else f" + {weighted_sum(terms)}"


def _more(count: int) -> str:
    return f" + … {count:,} more" if count else ""


def _length(terms: Sequence[Term]) -> int:
    return sum(len(name) + len(" + ") for name, _ in terms)


def _fitting(terms: Sequence[Term], longest: int) -> int:
    """How many of the terms fit; one at least."""
    length = 0
    for count, (name, _) in enumerate(terms):
        length += len(name) + len(" + ")
        if length > longest:
            return max(1, count)
    return len(terms)
