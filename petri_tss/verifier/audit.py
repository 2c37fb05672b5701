"""What a piece of evidence is checked against."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.properties.monitors import Monitored
from petri_tss.verifier.evidence import require
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.rules import Rules, Tokens
from petri_tss.verifier.search import StateSpace


@dataclass(frozen=True)
class Audit:
    """`net` is that of `model`, with the marking that the evidence starts from.

    `state_space` gives None if that is too large to search, and the claim then joins `gaps`.
    """

    model: Monitored
    net: Net
    rules: Rules
    budget: Budget
    state_space: Callable[["Audit", Gap], StateSpace | None]
    gaps: list[Gap]

    def starting_at(self, marking: Sequence[int]) -> "Audit":
        return replace(self, net=replace(self.net, marking=tuple(marking)))

    def name(self, transition: int) -> str:
        origin = self.model.origins[transition]
        return (
            self.net.transitions[transition] if origin is None else self.model.base.transition_names[origin]
        )

    def dense(self, tokens: Tokens) -> list[int]:
        return [tokens.get(p, 0) for p in range(len(self.net.places))]

    def search(self, claim: Gap) -> None:
        """Decides a claim that has no certificate, whichever method made it."""
        space = self.state_space(self, claim)
        if space is None:
            self.gaps.append(claim)
            return
        if claim.kind in ("components", "siphons"):
            require(space.is_live(claim.events, self.budget), "a search finds a point of no return")
        elif claim.kind == "loops":
            require(not space.has_cycle_while(claim.waiting), "a search finds an endless run")
        else:
            reached = space.reaches(claim.condition, self.budget)
            require(not reached, "a search reaches what the result calls unreachable")
        if claim.kind in ("search", "loops"):
            found = len(space.markings)
            require(found == claim.markings, f"a search finds {found:,} markings, not {claim.markings:,}")
