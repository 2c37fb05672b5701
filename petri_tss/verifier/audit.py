"""What a piece of evidence is checked against."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from petri_tss.budget import Budget
from petri_tss.net.model import Net
from petri_tss.properties.monitors import Monitored
from petri_tss.verifier.gaps import Gap
from petri_tss.verifier.rules import Rules, Tokens


@dataclass(frozen=True)
class Audit:
    """`net` is that of `model`, with the marking that the evidence starts from.

    `gaps` collects the claims that the evidence makes without a certificate.
    """

    model: Monitored
    net: Net
    rules: Rules
    budget: Budget
    gaps: list[Gap]

    def starting_at(self, marking: Sequence[int]) -> "Audit":
        return replace(self, net=replace(self.net, marking=tuple(marking)))

    def name(self, t: int) -> str:
        origin = self.model.origins[t]
        return self.net.transitions[t] if origin is None else self.model.base.transition_names[origin]

    def dense(self, tokens: Tokens) -> list[int]:
        return [tokens.get(p, 0) for p in range(len(self.net.places))]
