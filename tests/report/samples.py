"""Nets and results for the tests of reports."""

from dataclasses import replace

from petri_tss.checker.results import Verdict, Verdicts
from petri_tss.examples import load_example
from petri_tss.invariants.bounds import place_bounds
from petri_tss.invariants.compute import find_invariants
from petri_tss.net.builder import NetBuilder
from petri_tss.report.rendering import Report

ODD_NAMES = (
    "</script><b id=x>",
    "\"quoted\" 'name'",
    "$x_1$ 50% #2",
    "=SUM(A1:A2)",
    "a|b & c\\d",
    "<!-- {{ 7*7 }}",
    "[link](x) *y* `z`",
    "Größe λ 中文",
    "__proto__",
    "two\nlines\x1b",
)


def reported(net, *verdicts):
    """A report whose verdicts are given, so that its traces do not depend on the checker's search."""
    results = Verdicts(net, net.name, verdicts) if verdicts else None
    return Report(net, find_invariants(net, limit=100), results, place_bounds(net))


def protocol_report():
    return reported(
        load_example("protocol3"),
        Verdict("live", "holds", "monotonicity", "Every transition can fire again."),
        Verdict("safe", "fails", "search", "C gets two tokens.", trace=("t2", "t10", "t3")),
        Verdict("bounded", "fails", "pumping", "C grows.", trace=("t5",), loop=("t2",)),
        Verdict("bound of A + B", "holds", "state equation", "A + B = 1.", value=1),
        Verdict("reversible", "unknown", "none", "The time limit was reached."),
    )


def drawn_afresh():
    report = protocol_report()
    return replace(report, net=replace(report.net, place_positions={}))


def odd_report():
    """A ring in which the net, every node and a verdict have names that could be taken for markup."""
    builder = NetBuilder(ODD_NAMES[0])
    for index, name in enumerate(ODD_NAMES):
        builder.place(name, tokens=int(index == 0))
        builder.transition(name + "!")
    for name, following in zip(ODD_NAMES, ODD_NAMES[1:] + ODD_NAMES[:1], strict=True):
        builder.arc(name, name + "!")
        builder.arc(name + "!", following)
    text = " ".join(ODD_NAMES)
    trace = tuple(name + "!" for name in ODD_NAMES)
    return reported(builder.build(), Verdict(text, "fails", "search", text, trace=trace, formula=text))


def philosophers(seats):
    """Ten nodes for each seat. The trace in which each takes the left fork ends in a deadlock."""
    builder = NetBuilder("philosophers")
    for seat in range(seats):
        for name in ("think", "fork", "has_left", "has_right", "eat"):
            builder.place(f"{name}_{seat}", tokens=int(name in ("think", "fork")))
    for seat in range(seats):
        think, eat, has_left, has_right = (f"{n}_{seat}" for n in ("think", "eat", "has_left", "has_right"))
        left, right = f"fork_{seat}", f"fork_{(seat + 1) % seats}"
        for name, inputs, outputs in (
            ("left", [think, left], [has_left]),
            ("right", [think, right], [has_right]),
            ("then_right", [has_left, right], [eat]),
            ("then_left", [has_right, left], [eat]),
            ("done", [eat], [think, left, right]),
        ):
            builder.transition(step := f"{name}_{seat}")
            for place in inputs:
                builder.arc(place, step)
            for place in outputs:
                builder.arc(step, place)
    return builder.build()


def forks(stages, prefix=""):
    """A ring of forks and joins: 2 * stages places, and 2 ** stages P-invariants."""
    builder = NetBuilder("forks")
    for stage in range(stages):
        builder.transition(f"{prefix}t{stage}")
    for stage in range(stages):
        for branch in "ab":
            name = f"{prefix}{branch}{stage}"
            builder.place(name, tokens=int(stage == 0))
            builder.arc(f"{prefix}t{stage}", name)
            builder.arc(name, f"{prefix}t{(stage + 1) % stages}")
    return builder.build()
