"""Tina's .net. The net is the superposition of its declarations, and naming a node declares it."""

import re
from dataclasses import replace

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.foreign import TINA_COMMAND, TINA_SCRIPT
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.source import Source
from petri_tss.formats.tokens import Tokens
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net

KEYWORDS = frozenset({"net", "tr", "pl", "lb", "nt", "pr"})
BRACED = r"(?>(?:[^\\}]+|\\(?s:.)){0,100000})\}"
TESTS: dict[str, ArcKind] = {"?": "read", "?-": "inhibitor"}
_MULTIPLIERS: dict[str, int] = {letter: 1000**power for power, letter in enumerate("KMGTPE", 1)}


def read(text: str, source: Source) -> Net:
    _refuse_script(text)
    tokens = Tokens(
        text,
        source.budget,
        comment=r"#.*",
        other=r"->|[?!]-",
        opener=rf"\{{(?!{BRACED})",
        name=rf"[\w'.]+|\{{{BRACED}",
    )
    reader = _Reader(tokens, NetBuilder(source.stem))
    with tokens.reading():
        while tokens.next:
            reader.declaration()
    return reader.finish(source)


def _refuse_script(text: str) -> None:
    """A script may start like a net, and its commands would pass for more places."""
    if re.search(rf"\n[ \t]*+{TINA_COMMAND}", text):
        without_names = re.sub(rf"#.*|\{{{BRACED}|\{{(?s:.*)", "", text)
        if re.search(rf"\n[ \t]*+{TINA_COMMAND}", without_names):
            raise UnsupportedError(f"this looks like {TINA_SCRIPT}")


def amount(text: str, what: str) -> int:
    """A marking or a weight, perhaps in thousands (K), millions (M) and so on."""
    if text[-1:] in _MULTIPLIERS and text[:-1].isdecimal():
        return natural(text[:-1], what) * _MULTIPLIERS[text[-1]]
    return natural(text, what)


def unbraced(name: str) -> str:
    return re.sub(r"\\([\\{}])", r"\1", name[1:-1]) if name[0] == "{" else name


class _Reader:
    def __init__(self, tokens: Tokens, builder: NetBuilder) -> None:
        self._tokens = tokens
        self._builder = builder
        self._marking: dict[int, int] = {}
        self._place_labels: dict[str, str] = {}
        self._transition_labels: dict[str, str] = {}

    def declaration(self) -> None:
        tokens = self._tokens
        keyword = tokens.expect("tr", "pl", "net", "pr", "lb", "nt")
        if keyword == "pr":
            self._priorities()
            return
        name = self._name()
        if keyword == "tr":
            self._transition_declaration(name)
        elif keyword == "pl":
            self._place_declaration(name)
        elif keyword == "net":
            self._builder.name = name
        elif keyword == "lb":
            self._place_labels[name] = self._transition_labels[name] = self._name()
        else:
            tokens.expect("0", "1")
            self._name()

    def finish(self, source: Source) -> Net:
        net = self._builder.build(budget=source.budget)
        return replace(
            net,
            marking=tuple(self._marking.get(place, 0) for place in range(len(net.places))),
            place_labels=_by_index(net.places, self._place_labels),
            transition_labels=_by_index(net.transitions, self._transition_labels),
        )

    def _transition_declaration(self, name: str) -> None:
        tokens, transition = self._tokens, self._transition(name)
        if tokens.accept(":"):
            self._transition_labels[name] = self._name()
        while tokens.next in ("[", "]"):
            self._interval()
        if self._at_node() or tokens.next == "->":
            while self._at_node():
                self._arc_from_place(self._place(self._name()), transition)
            tokens.expect("->")
            while self._at_node():
                self._builder.connect("output", self._place(self._name()), transition, self._weight())

    def _place_declaration(self, name: str) -> None:
        tokens, place = self._tokens, self._place(name)
        if tokens.accept(":"):
            self._place_labels[name] = self._name()
        if tokens.accept("("):
            if count := self._amount(f"the marking of place {excerpt(name)}"):
                if place in self._marking:
                    raise InputError(f"place {excerpt(name)} is given tokens twice")
                self._marking[place] = count
            tokens.expect(")")
        if self._at_node() or tokens.next == "->":
            while self._at_node():
                self._builder.connect("output", place, self._transition(self._name()), self._weight())
            tokens.expect("->")
            while self._at_node():
                self._arc_from_place(place, self._transition(self._name()))

    def _arc_from_place(self, place: int, transition: int) -> None:
        tokens = self._tokens
        if tokens.next in TESTS:
            self._builder.connect(TESTS[tokens.take()], place, transition, self._amount("a weight"))
        elif tokens.accept("!") or tokens.accept("!-"):  # a stopwatch arc only stops a clock
            self._amount("a weight")
            self._builder.omit("time")
        else:
            self._builder.connect("input", place, transition, self._weight())

    def _interval(self) -> None:
        tokens = self._tokens
        opening, earliest = tokens.take(), tokens.number("the start of an interval")
        tokens.expect(",")
        latest = None if tokens.accept("w") else tokens.number("the end of an interval")
        tokens.expect("[", "]")
        if (opening, earliest, latest) != ("[", 0, None):
            self._builder.omit("time")

    def _priorities(self) -> None:
        while self._at_node():
            self._transition(self._name())
        self._tokens.expect("<", ">")
        while self._at_node():
            self._transition(self._name())
        self._builder.omit("priorities")

    def _weight(self) -> int:
        return self._amount("a weight") if self._tokens.accept("*") else 1

    def _amount(self, what: str) -> int:
        return amount(self._tokens.name(f"{what}, a whole number of 0 or more"), what)

    def _at_node(self) -> bool:
        return self._tokens.at_name and self._tokens.next not in KEYWORDS

    def _name(self) -> str:
        return unbraced(self._tokens.name("a name"))

    def _place(self, name: str) -> int:
        index = self._builder.place_index.get(name)
        return self._builder.place(name) if index is None else index

    def _transition(self, name: str) -> int:
        index = self._builder.transition_index.get(name)
        return self._builder.transition(name) if index is None else index


def _by_index(ids: tuple[str, ...], labels: dict[str, str]) -> dict[int, str]:
    return {index: labels[id] for index, id in enumerate(ids) if labels.get(id, id) not in (id, "")}
