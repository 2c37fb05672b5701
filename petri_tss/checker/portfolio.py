"""All methods, in the order of their first turns: short traces first, then the most readable proofs."""

from functools import partial

from petri_tss.checker.methods.cover import cover
from petri_tss.checker.methods.draining import draining
from petri_tss.checker.methods.endless import loop_search, ranking
from petri_tss.checker.methods.fused_walks import fused_walks
from petri_tss.checker.methods.liveness import dead_ends, terminal_components
from petri_tss.checker.methods.monotonicity import monotonicity
from petri_tss.checker.methods.neighbourhood import neighbourhood
from petri_tss.checker.methods.reachability import REACH_METHODS
from petri_tss.checker.methods.siphon_trap import siphon_trap
from petri_tss.checker.methods.undoing import undoing
from petri_tss.checker.scheduler import Method
from petri_tss.checker.tasks import CoverTask, LiveTask, LoopTask, ReachTask
from petri_tss.checker.temporal.methods import TEMPORAL_METHODS

METHODS = (
    Method("a linear program", CoverTask, 10, cover),
    Method("a search for loops", LoopTask, 0.7, loop_search),
    Method("the neighbourhood of the question", ReachTask, 5, neighbourhood, setup=0),
    *TEMPORAL_METHODS,
    *REACH_METHODS,
    Method("walks in a reduced net", ReachTask, 4, fused_walks, setup=4, delay=0.02),
    Method("ranking", LoopTask, 1, ranking),
    Method("undoing", LiveTask, 2, undoing),
    Method("a search for points of no return", LiveTask, 2, terminal_components),
    Method("monotonicity", LiveTask, 1, partial(monotonicity, most=32, seconds=0.2)),
    Method("draining", LiveTask, 2, draining, setup=4),
    Method("dead ends", LiveTask, 1.5, dead_ends),
    Method(
        "monotonicity with many cases", LiveTask, 0.5, partial(monotonicity, most=500, seconds=1), delay=0.5
    ),
    Method("siphons and traps", LiveTask, 0.5, siphon_trap, setup=2, delay=0.1),
)
