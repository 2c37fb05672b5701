"""A property with a word that is one node's id and another's label has two readings. Both are decided."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

from petri_tss.checker import reasons
from petri_tss.checker.deciding import noted
from petri_tss.checker.pending import verdict_on
from petri_tss.checker.results import Verdict
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.net.model import Net
from petri_tss.net.names import Reading
from petri_tss.properties.files import Statement
from petri_tss.properties.parser import Vocabulary
from petri_tss.properties.properties import Property
from petri_tss.wording import listed

_BOTH: tuple[Reading, ...] = ("id", "label")


class Readings:
    """The `subjects` that a statement can mean, by reading. `asked` picks one; contest formulas go by id."""

    def __init__(self, statement: Statement, net: Net, source: str, asked: Reading | None) -> None:
        self._statement = statement
        self._source = source
        self.subjects: dict[Reading, Property] = {}
        if statement.name:
            asked = "id"
        errors: dict[Reading, InputError] = {}
        for reading in (asked,) if asked else _BOTH:
            try:
                self.subjects[reading] = statement.resolve(Vocabulary(net, reading), source)
            except InputError as error:
                errors[reading] = error
            else:
                self._ambiguities = self.subjects[reading].ambiguities
                if not self._ambiguities:
                    break
        for reading, fault in errors.items():
            if not self.subjects:
                raise fault
            raise self._disagreement(f"by {reading} it is no property ({fault.cause.splitlines()[0]})")

    def verdict(self, found: Mapping[Reading, Verdict]) -> Verdict:
        """The one verdict, given that on each subject. Raises `InputError` if they disagree."""
        if not self._ambiguities:
            return found[next(iter(found))]
        if "label" not in found:
            return replace(noted(found["id"], reasons.read_by_id(self._ambiguities)), names="id")
        drawn = replace(found["label"], names="label")
        if "id" not in found:
            return drawn
        for each in found.values():
            if each.verdict == "unknown":
                reason = reasons.a_reading_is_open(self._ambiguities, each.reason)
                return replace(verdict_on(self.subjects["label"], "unknown", "none", reason), names="label")
        by_id, by_label = _outcome(found["id"]), _outcome(drawn)
        if by_id != by_label:
            raise self._disagreement(f"by id it {by_id}, and by label it {by_label}")
        message = f"in {drawn.property!r}, {listed(self._ambiguities, 3)}; by either reading it {by_id}"
        warnings.warn(message, PetriTssWarning, stacklevel=2)
        return drawn

    def _disagreement(self, outcomes: str) -> InputError:
        cause = (
            f"{self._statement.title!r} has two readings: {outcomes}. {listed(self._ambiguities, 3)}. "
            "Choose with --names id or --names label"
        )
        return self._statement.error(cause, self._source)


def _outcome(verdict: Verdict) -> str:
    return verdict.verdict if verdict.value is None else f"is {verdict.value}"
