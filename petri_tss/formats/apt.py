"""APT's format for Petri nets. Its sections come in any order."""

from collections import Counter
from collections.abc import Mapping

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.source import Source
from petri_tss.formats.tokens import C_COMMENTS, Tokens
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net

_SECTIONS = (".places", ".transitions", ".flows", ".initial_marking", ".final_markings")
_HEADERS = (".type", ".name", ".description", ".options")


def read(text: str, source: Source) -> Net:
    other = r'->|\.[a-z_]+|"[^"]*"|-\d+(?:\.\d+)?|\d+\.\d+'
    tokens = Tokens(text, source.budget, comment=C_COMMENTS, other=other, opener=r'/\*|"', name=r"\w+")
    reader = _Reader(tokens)
    with tokens.reading():
        while tokens.next:
            reader.section()
    return reader.finish(source)


class _Reader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._name = ""
        self._labels: dict[str, dict[str, str | None]] = {"place": {}, "transition": {}}
        self._flows: list[tuple[str, Counter[str], Counter[str]]] = []
        self._marking: Counter[str] | None = None
        self._final_markings: list[Counter[str]] = []

    def section(self) -> None:
        tokens = self._tokens
        if tokens.next in (".states", ".labels", ".arcs"):
            raise _transition_system()
        section = tokens.expect(*_SECTIONS, *_HEADERS)
        if section == ".type":
            if tokens.expect("LPN", "PN", "LTS") == "LTS":
                raise _transition_system()
        elif section == ".name":
            self._name = self._string()
        elif section == ".description":
            self._string()
        elif section == ".options":
            self._options()
        elif section == ".flows":
            while tokens.at_name:
                self._flow()
        elif section == ".initial_marking":
            if self._marking is not None:
                raise InputError("there are two initial markings")
            self._marking = self._multiset() if tokens.next == "{" else Counter()
        elif section == ".final_markings":
            while tokens.next == "{":
                self._final_markings.append(self._multiset())
        else:
            self._nodes(section[1:-1])

    def finish(self, source: Source) -> Net:
        builder = NetBuilder(self._name or source.stem)
        marking = self._marking or Counter()
        for place, label in self._labels["place"].items():
            builder.place(place, marking[place], label=label)
        for transition, label in self._labels["transition"].items():
            builder.transition(transition, label=label)
        for place in marking:
            _index(builder.place_index, "place", place, "the initial marking")
        for name, taken, given in self._flows:
            source.budget.check()
            where = f"the flow of {excerpt(name)}"
            index = _index(builder.transition_index, "transition", name, where)
            for place, weight in taken.items():
                builder.connect("input", _index(builder.place_index, "place", place, where), index, weight)
            for place, weight in given.items():
                builder.connect("output", _index(builder.place_index, "place", place, where), index, weight)
        for final in self._final_markings:
            builder.final_marking(final)
        return builder.build(budget=source.budget)

    def _nodes(self, noun: str) -> None:
        while self._tokens.at_name:
            name = self._tokens.take()
            if name in self._labels[noun]:
                raise InputError(f"there are two {noun}s with the id {excerpt(name)}")
            self._labels[noun][name] = self._bracketed_options().get("label")

    def _flow(self) -> None:
        name = self._tokens.take()
        self._tokens.expect(":")
        taken = self._multiset()
        self._tokens.expect("->")
        self._flows.append((name, taken, self._multiset()))
        self._bracketed_options()

    def _multiset(self) -> Counter[str]:
        tokens = self._tokens
        counts: Counter[str] = Counter()
        tokens.expect("{")
        while not tokens.accept("}"):
            name, count = tokens.name("a place, or a whole number of 0 or more"), 1
            if tokens.accept("*"):
                count, name = natural(name, "a number of tokens"), tokens.name("a place")
            counts[name] += count
            if tokens.next != "}":
                tokens.expect(",", "}")
        return counts

    def _bracketed_options(self) -> dict[str, str]:
        if not self._tokens.accept("["):
            return {}
        options = self._options()
        self._tokens.expect("]")
        return options

    def _options(self) -> dict[str, str]:
        options = {}
        while self._tokens.at_name:
            name = self._tokens.take()
            options[name] = self._tokens.take().strip('"') if self._tokens.accept("=") else ""
            if not self._tokens.accept(","):
                break
        return options

    def _string(self) -> str:
        if not self._tokens.next.startswith('"'):
            raise self._tokens.unexpected("text in double quotes")
        return self._tokens.take()[1:-1]


def _transition_system() -> UnsupportedError:
    return UnsupportedError("this APT file holds a transition system, not a Petri net")


def _index(indices: Mapping[str, int], noun: str, name: str, where: str) -> int:
    if name not in indices:
        raise InputError(f"{where} names {excerpt(name)}, which is not a {noun}")
    return indices[name]
