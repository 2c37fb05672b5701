"""The methods for reachability, cheapest first."""

from petri_tss.checker.methods.coverability import coverability
from petri_tss.checker.methods.searching import search_all, search_each, walk
from petri_tss.checker.methods.smt import solver
from petri_tss.checker.methods.state_equation import ceilings, state_equation
from petri_tss.checker.scheduler import Method
from petri_tss.checker.tasks import ReachTask

REACH_METHODS = (
    Method("full search", ReachTask, 2, search_all),
    Method("random walks", ReachTask, 2, walk),
    Method("place bounds", ReachTask, 5, ceilings, setup=4),
    Method("the state equation", ReachTask, 3, state_equation, setup=3),
    Method("a reduced search", ReachTask, 2, search_each),
    Method("a backward search", ReachTask, 0.4, coverability, setup=2, delay=0.02),
    Method("a solver", ReachTask, 1.5, solver, setup=3, delay=0.04),
)
SEARCHES = [method for method in REACH_METHODS if method.start in (search_all, walk, search_each)]
