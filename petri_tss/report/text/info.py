"""The structural facts about a net, for a person."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict

from petri_tss.errors import LimitReached
from petri_tss.invariants.info import Finding, NetInfo, NodeSets
from petri_tss.net.nouns import nouns, sizes
from petri_tss.report.text.columns import text_table
from petri_tss.wording import counted, listed, printable

_MOST_NAMES = 12
_MOST_BOUNDS = 12
_SPECIAL = "inhibitor arcs, reset arcs or capacities"


def info_text(info: NetInfo, limit: int | None = None) -> str:
    """The text that `info` prints. With a `limit`, long lists are cut short."""
    return "".join(f"{printable(line)}\n" for line in _Page(info, limit).lines())


def _relabelled(ids: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """The names that are not the node's id."""
    return {id: name for id, name in zip(ids, names, strict=True) if id != name}


class _Page:
    def __init__(self, info: NetInfo, limit: int | None) -> None:
        net = info.net
        self._info = info
        self._limit = limit
        self._words = nouns(net)
        self._places = _relabelled(net.places, net.place_names)
        self._transitions = _relabelled(net.transitions, net.transition_names)

    def lines(self) -> Iterator[str]:
        info, net = self._info, self._info.net
        yield f"{net.name}: {sizes(net)}, {counted(net.arc_count, 'arc')}"
        if net.reading:
            yield f"Read as {net.reading}."
        if info.extensions:
            yield f"It has {', '.join(info.extensions)}."
        if net.omitted:
            yield f"Left out of the analysis: {', '.join(net.omitted)}."
        yield ""
        yield from text_table(list(self._facts()), left_columns=2)
        yield from self._bounds()
        yield from self._place_sets("Minimal siphons", info.siphons)
        yield from self._place_sets("Minimal traps", info.traps)
        yield from self._together()
        for limit in dict.fromkeys(info.stopped_by.values()):
            steps = [step.replace("_", " ") for step, cause in info.stopped_by.items() if cause == limit]
            yield from ("", f"Not finished, as {LimitReached(limit)}: {', '.join(steps)}.")

    def _facts(self) -> Iterator[tuple[str, str]]:
        info, places, transitions = self._info, self._places, self._transitions
        for name, member in asdict(info.classes).items():
            flaws = f": {'; '.join(info.workflow_flaws)}" if name == "workflow_net" else ""
            yield name.replace("_", " "), {True: "yes", False: f"no{flaws}", None: "unknown"}[member]
        yield "rank", "unknown" if info.rank is None else f"{info.rank:,}"
        yield (
            "conservative",
            self._finding(info.conservative, places, f"no {self._words.p_invariant.one} has {{}}"),
        )
        yield (
            "consistent",
            self._finding(info.consistent, transitions, f"no {self._words.t_invariant.one} has {{}}"),
        )
        yield (
            "structurally bounded",
            self._finding(info.structurally_bounded, places, "from some marking, {} can grow without end"),
        )
        yield "repetitive", self._finding(info.repetitive, transitions, "{} cannot fire infinitely often")

    def _finding(self, finding: Finding, names: Mapping[str, str], fault: str) -> str:
        nodes = self._names(finding.exceptions, names)
        if finding.holds is None:
            return f"unknown: for {nodes} it depends on {_SPECIAL}" if nodes else "unknown"
        return "yes" if finding.holds else f"no: {fault.format(nodes)}"

    def _bounds(self) -> Iterator[str]:
        if why := self._info.net.why_no_marking:
            yield from ("", f"No bounds, since {why}.")
            return
        by_bound: dict[int, list[str]] = {}
        unbounded: list[str] = []
        for place, bound in self._info.bounds.items():
            (unbounded if bound is None else by_bound.setdefault(bound, [])).append(place)
        rows = [(f"at most {n:,}", self._names(by_bound[n], self._places)) for n in sorted(by_bound)]
        hidden = 0 if self._limit is None else max(0, len(rows) - _MOST_BOUNDS)
        if hidden:
            rows[_MOST_BOUNDS:] = [("...", counted(hidden, "larger bound"))]
        if unbounded:
            rows.append(("none found", self._names(unbounded, self._places)))
        yield from ("", f"{self._words.place.one.capitalize()} bounds:{'' if rows else ' none'}")
        yield from (f"  {line}" for line in text_table(rows, left_columns=2))

    def _place_sets(self, title: str, found: NodeSets) -> Iterator[str]:
        net = self._info.net
        count = f"{len(found.sets):,}"
        wording = {
            "complete": count,
            "listed": f"more than {count} (raise --limit)",
            "partial": f"{count} found so far",
        }
        yield from ("", f"{title}: {wording[found.status]}")
        for places in found.sets:
            empty = not (net.why_no_marking or any(net.marking[net.place_index[place]] for place in places))
            yield f"  {{{self._names(places, self._places)}}}{'  (empty at the start)' if empty else ''}"

    def _together(self) -> Iterator[str]:
        found = self._info.together
        so_far = " found so far" if found.status == "partial" else ""
        title = f"Always together in {self._words.t_invariant.many}"
        yield from ("", f"{title}: {counted(len(found.sets), 'set')}{so_far}")
        shown = found.sets[: self._limit]
        yield from (f"  {{{self._names(group, self._transitions)}}}" for group in shown)
        if hidden := len(found.sets) - len(shown):
            yield f"  and {hidden:,} more (raise --limit)"

    def _names(self, ids: Iterable[str], names: Mapping[str, str]) -> str:
        shown = [names.get(node, node) for node in ids]
        return listed(shown, len(shown) if self._limit is None else _MOST_NAMES)
