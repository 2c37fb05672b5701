"""Petrify's .g: a signal transition graph. What is not a declared event is a place."""

import re

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.editors.cursors import Lines, cut_short
from petri_tss.formats.editors.drawing import arc_ends
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net

_SIGNALS = (".inputs", ".outputs", ".internal", ".internals")
_DUMMIES = (".dummy", ".silent")
_WITHOUT_EFFECT = (".initial", ".mode", ".coords")
_TIMING = (".time", ".slow", ".slowenv")


def read(text: str, source: Source) -> Net:
    lines = Lines(re.sub(r"#.*", "", text), source)
    reader = _Reader(lines, source)
    with lines.reading():
        reader.sections()
    return reader.finish()


class _Reader:
    def __init__(self, lines: Lines, source: Source) -> None:
        self._lines = lines
        self._source = source
        self._builder = NetBuilder(source.stem)
        self._signals: set[str] = set()
        self._dummies: set[str] = set()
        self._events: dict[tuple[str, str], str] = {}  # each transition's id is its first spelling
        self._marking: dict[str, int] = {}  # of every place
        self._arcs: dict[tuple[str, str], int] = {}

    def sections(self) -> None:
        seen: list[str] = []
        for line in self._lines:
            keyword, rest = re.findall(r"^(\.\w+)?\s*(.*)", line)[0]
            if not keyword and seen[-1:] == [".graph"]:
                self._successors(rest)
            elif not keyword and seen and seen[-1] in _SIGNALS + _DUMMIES:  # a long list goes on
                self._directive(seen[-1], rest)
            elif not keyword:
                raise InputError(f"expected a keyword such as '.graph', but found {excerpt(line)}")
            elif keyword == ".end":
                seen.append(keyword)
                break
            elif keyword in _SIGNALS + _DUMMIES and ".graph" in seen:
                raise InputError(f"{keyword} must come before .graph")
            else:
                seen.append(keyword)
                self._directive(keyword, rest)
        if ".graph" not in seen:
            raise InputError("there is no .graph in the file")
        if ".end" not in seen and ".marking" not in seen:
            raise cut_short("'.marking' or '.end'")

    def finish(self) -> Net:
        builder = self._builder
        for place, tokens in self._marking.items():
            builder.place(place, tokens)
        for (source, target), weight in self._arcs.items():
            builder.connect(*arc_ends(builder, source, target), weight)
        return builder.build(budget=self._source.budget)

    def _directive(self, keyword: str, rest: str) -> None:
        if keyword in _SIGNALS + _DUMMIES:
            (self._signals if keyword in _SIGNALS else self._dummies).update(rest.split())
        elif keyword in (".model", ".name"):
            self._builder.name = rest or self._builder.name
        elif keyword == ".state":
            raise UnsupportedError("this Petrify file holds a transition system, not a Petri net")
        elif keyword == ".marking":
            self._initial_marking(rest)
        elif keyword == ".capacity":
            self._source.warn(".capacity is taken as a promise, so it is neither enforced nor relied on")
        elif keyword == ".graph":
            self._successors(rest)
        elif keyword not in _WITHOUT_EFFECT:
            self._builder.omit("time" if keyword in _TIMING else f"unknown {keyword[:60]}")

    def _successors(self, line: str) -> None:
        """A line names a node, and then those to which it has an arc."""
        source = None
        for word in re.sub(r"\s?\(\s?(\w+)\s?\)", r"(\1)", " ".join(line.split())).split():
            name, weight = word, 1
            if source is not None and (weighted := re.fullmatch(r"([^()]+)\((\w+)\)", word)):
                name, weight = weighted[1], natural(weighted[2], "a weight")
            node = self._node(name)
            if source is None:
                source = node
            else:
                self._arc(source, node, weight)

    def _arc(self, source: str, target: str, weight: int) -> None:
        what = f"the arc from {excerpt(source)} to {excerpt(target)}"
        implicit = source not in self._marking and target not in self._marking
        if source in self._marking and target in self._marking:
            raise InputError(f"{what} joins two places; is an event not declared?")
        if not weight or (implicit and weight != 1):
            raise UnsupportedError(f"{what} has the weight {weight}, which is not understood there")
        if implicit:
            place = f"<{source},{target}>"
            self._marking.setdefault(place, 0)
            self._arcs[source, place] = self._arcs[place, target] = 1
        elif self._arcs.setdefault((source, target), weight) != weight:
            raise InputError(f"{what} is given two weights")

    def _node(self, name: str) -> str:
        if event := self._event(name):
            if event not in self._events:
                self._events[event] = name
                self._builder.transition(name)
            return self._events[event]
        if re.search(r"[+~-]$|[/(),{}=]", name):
            raise InputError(f"{excerpt(name)} is neither a declared event nor the name of a place")
        self._marking.setdefault(name, 0)
        return name

    def _event(self, name: str) -> tuple[str, str] | None:
        """The event and its instance. `a+` is `a+/0`, and a bare signal toggles, as `a~` does."""
        event, slash, instance = name.partition("/")
        if slash and not instance.isdecimal():
            return None
        if event in self._signals:
            event += "~"
        if event in self._dummies or (event.endswith(("+", "-", "~")) and event[:-1] in self._signals):
            return event, instance.lstrip("0")
        return None

    def _initial_marking(self, text: str) -> None:
        lines = [text]
        while "}" not in lines[-1]:
            lines.append(self._lines.take("the '}' that ends the marking"))
        text = re.sub(r" ?([,=]) ?|(<) | (>)", r"\1\2\3", " ".join(" ".join(lines).split()))
        if not (text.startswith("{") and text.endswith("}")):
            raise InputError(f"the marking must stand in braces, unlike {excerpt(text)}")
        for entry in text[1:-1].replace("><", "> <").split():
            place, equals, count = entry.partition("=")
            if implicit := re.fullmatch(r"<([^,]*),([^,]*)>", place):
                ends = (self._events.get(self._event(end) or ("", ""), end) for end in implicit.groups())
                place = f"<{','.join(ends)}>"
            if place not in self._marking:
                raise InputError(f"the marking names {excerpt(place)}, which is not a place")
            if self._marking[place]:
                raise InputError(f"place {excerpt(place)} is given tokens twice")
            self._marking[place] = natural(count, f"the marking of {excerpt(place)}") if equals else 1
