"""What a report says about one property."""

from collections.abc import Iterator
from dataclasses import dataclass

from petri_tss.checker.results import Verdict
from petri_tss.net.model import Net
from petri_tss.report.nodes import Node, clipped, node_with_id, rounded
from petri_tss.report.page.tables import LONGEST_SENTENCE


def answer_of(verdict: Verdict) -> str:
    """The verdict, or "value" for a question that asks for one and so neither holds nor fails."""
    return "value" if verdict.verdict == "holds" and verdict.value is not None else verdict.verdict


@dataclass(frozen=True)
class VerdictPart:
    """One property. `trace` and `loop` hold the transitions that there is room to show."""

    answer: str
    title: str
    formula: str | None
    value: str | None
    method: str
    reason: str
    trace: tuple[Node, ...]
    loop: tuple[Node, ...]
    has_run: bool
    steps_left_out: int
    parts: tuple["VerdictPart", ...]

    @classmethod
    def of(cls, net: Net, verdict: Verdict, most_steps: int) -> "VerdictPart":
        trace, loop = verdict.trace or (), verdict.loop or ()
        run = tuple(node_with_id(net, "t", step) for step in (*trace, *loop)[:most_steps])
        parts = tuple(cls.of(net, part, most_steps) for part in verdict.parts)
        told_by_a_part = any(
            (part.trace, part.loop) == (verdict.trace, verdict.loop) for part in verdict.parts
        )
        value = rounded(verdict.value, 100) if isinstance(verdict.value, int) else verdict.value
        return cls(
            answer=answer_of(verdict),
            title=clipped(verdict.property, LONGEST_SENTENCE),
            formula=verdict.formula and clipped(verdict.formula, LONGEST_SENTENCE),
            value=value,
            method=verdict.method,
            reason=clipped(verdict.reason, LONGEST_SENTENCE),
            trace=run[: len(trace)],
            loop=run[len(trace) :],
            has_run=(verdict.trace is not None or bool(loop)) and not told_by_a_part,
            steps_left_out=len(trace) + len(loop) - len(run),
            parts=parts,
        )

    @property
    def run_title(self) -> str:
        return "Counterexample" if self.answer == "fails" else "Witness"

    def run_text(self, net: Net) -> str:
        trace, loop = (", ".join(node.name(net) for node in nodes) for nodes in (self.trace, self.loop))
        pieces = [trace, loop and f"{'then ' if trace else ''}for ever {loop}"]
        pieces.append(f"and {self.steps_left_out:,} more" if self.steps_left_out else "")
        return "; ".join(filter(None, pieces)) or "the initial marking"

    def with_parts(self) -> Iterator["VerdictPart"]:
        yield self
        for part in self.parts:
            yield from part.with_parts()
