"""The search that decides whether events stay possible for ever."""

from collections.abc import Sequence
from dataclasses import dataclass

from petri_tss.budget import Budget
from petri_tss.checker.engine.store import Store, enabled, steps
from petri_tss.checker.engine.stubborn import Stubborn
from petri_tss.checker.system import System
from petri_tss.properties.formulas import Event


@dataclass
class _Frame:
    state: int
    low: int
    entered_at: int
    pending: list[int]
    escapes: bool = False
    forced: int | None = None


class Components(Store):
    """Tarjan's search along strong stubborn sets, for a terminal component in which some event never fires.

    If each event fires in each terminal component of the reduced graph, it is live in the whole graph. If an
    event is in a stubborn set of a terminal component and fires nowhere in it, it is dead there.
    """

    def __init__(self, system: System, events: Sequence[Event]) -> None:
        super().__init__(system)
        self._events = events
        self._stubborn = Stubborn(system)
        self._fired_at = [0] * len(system.rules)
        self._clock = 0
        self._frames: list[_Frame] = []
        self._unsettled: dict[int, None] = {}
        self._enter(0)

    @property
    def finished(self) -> bool:
        return not self._frames

    def run(self, work: int, budget: Budget) -> tuple[int, list[int]] | None:
        """The number of an event and a run after which it is dead, if this slice finds one."""
        for _ in steps(self.system, work, budget):
            if self.finished:
                break
            frame = self._frames[-1]
            if frame.pending:
                self._take_step(frame)
            elif frame.low < frame.state or frame.escapes or (event := self._missing_event(frame)) is None:
                self._leave()
            elif frame.forced == event:
                return event, self.path(frame.state)
            else:  # The event may only have been put off. Either it fires now, or it never can.
                frame.forced = event
                frame.pending = self._stubborn.closure(
                    self._events[event], self.markings[frame.state], strong=True
                )
        return None

    def _enter(self, state: int) -> None:
        marking = self.markings[state]
        choices = self._stubborn.closure(enabled(self.system, marking)[:1], marking, strong=True)
        self._frames.append(_Frame(state, state, self._clock, choices))
        self._unsettled[state] = None

    def _take_step(self, frame: _Frame) -> None:
        t = frame.pending.pop()
        self._fired_at[t] = self._clock = self._clock + 1
        successor, fresh = self.step(frame.state, t)
        if fresh:
            self._enter(successor)
        elif successor in self._unsettled:
            frame.low = min(frame.low, successor)
        else:
            frame.escapes = True

    def _missing_event(self, root: _Frame) -> int | None:
        # While nothing escapes from a component, all that fired since its root was entered fired inside it.
        for number in range(root.forced or 0, len(self._events)):
            if all(self._fired_at[t] <= root.entered_at for t in self._events[number]):
                return number
        return None

    def _leave(self) -> None:
        left = self._frames.pop()
        is_root = left.low == left.state
        while is_root and left.state in self._unsettled:
            self._unsettled.popitem()
        if self._frames:
            parent = self._frames[-1]
            parent.low = min(parent.low, left.low)
            parent.escapes |= is_root or left.escapes
