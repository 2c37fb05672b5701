"""ANDL, the language of Snoopy, Marcie and Spike."""

import re
from fractions import Fraction

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.arithmetic import NUMBER, amount, evaluate
from petri_tss.formats.limits import excerpt
from petri_tss.formats.source import Source
from petri_tss.formats.tokens import C_COMMENTS, Tokens
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net

_SECTIONS = ("functions", "constants", "places", "transitions", "observers", "rewards", "colorsets")
_TIMINGS = ("stochastic", "immediate", "deterministic", "scheduled", "discrete", "continuous")
_MIRRORED = {"<": ">", "<=": ">=", "=": "=", "==": "=", ">=": "<=", ">": "<"}


def read(text: str, source: Source) -> Net:
    # A net's name may be any text, so it is one token with the class before it.
    other = r"\w*pn\s*\[[^\]\n]{0,1000}\](?=\s*(?:\{|/[/*]))|[<>=]="
    name = rf"(?>{NUMBER})(?!\w)|\w+"
    tokens = Tokens(text, source.budget, comment=C_COMMENTS, other=other, opener=r"/\*", name=name)
    reader = _Reader(tokens, source)
    with tokens.reading():
        reader.net()
    return reader.builder.build(budget=source.budget)


class _Reader:
    def __init__(self, tokens: Tokens, source: Source) -> None:
        self.builder = NetBuilder(source.stem)
        self._tokens = tokens
        self._source = source
        self._constants: dict[str, Fraction | InputError] = {}  # a rate need not be one that we can compute
        self._has_value_sets = False

    def net(self) -> None:
        tokens = self._tokens
        header = re.fullmatch(r"(\w*pn)\s*\[(.*)\]", tokens.take())
        if header is None:
            raise InputError("an ANDL net starts like this: pn [name] {")
        if header[1].startswith("col"):
            raise _coloured()
        if header[1] in ("cpn", "hpn", "ghpn"):
            raise _continuous()
        self.builder.name = header[2].strip() or self.builder.name
        tokens.expect("{")
        section = tokens.expect(*_SECTIONS, "}")
        if section != "}":
            tokens.expect(":")
            while not tokens.accept("}"):
                section = self._entry(section)
        while tokens.accept("rewards"):
            self._until("}")
            tokens.take()
        if tokens.next:
            raise tokens.unexpected("the end of the file")
        if self._has_value_sets:
            self._source.warn("the constants have several value sets; took the first")

    def _entry(self, section: str) -> str:
        """Reads a declaration or a heading, and returns the section that follows it."""
        tokens = self._tokens
        if section == "colorsets":
            raise _coloured()
        name = tokens.name("a name or '}'")
        if tokens.accept(":"):
            if section == "transitions" and tokens.next in (":", "["):
                self._transition(name)
            elif name in _SECTIONS:
                return name
            elif name == "continuous":
                raise _continuous()
            elif section == "transitions" and name not in _TIMINGS:
                raise tokens.unexpected("a condition or ':'")
            elif section == "transitions" and name != "discrete":
                self.builder.omit("priorities" if name == "immediate" else "time")
        elif section == "places":
            tokens.expect("=")
            self.builder.place(name, self._amount(self._until(";"), f"the marking of place {excerpt(name)}"))
            tokens.take()
        elif section == "transitions":
            raise tokens.unexpected("':'")
        elif name == "valuesets":
            self._until("]")
            tokens.take()
            tokens.accept(";")
        else:
            words = [name, *self._until(";")]
            tokens.take()
            if section == "constants":
                self._constant(words)
        return section

    def _constant(self, words: list[str]) -> None:
        """`words` is like: int N = 5, or with a value for each set: int N = [5:10]."""
        if words[2:3] != ["="]:
            self._constants[words[-1]] = InputError("it has no value")
            return
        value = words[3:]
        if value[:1] == ["["] and value[-1] == "]":
            self._has_value_sets |= ":" in value
            value = value[1 : value.index(":") if ":" in value else -1]
        try:
            number = evaluate(value, self._value_of)
            if words[0] == "int" and number.denominator != 1:
                raise InputError("it is not a whole number")
            self._constants[words[1]] = number
        except InputError as error:
            self._constants[words[1]] = error

    def _value_of(self, name: str) -> Fraction:
        if name in self.builder.place_index:
            raise UnsupportedError(f"it depends on the marking of {excerpt(name)}, which is not supported")
        value = self._constants.get(name, InputError("it is not declared"))
        if isinstance(value, InputError):
            raise InputError(f"the constant {excerpt(name)} is unusable: {value.cause[-200:]}")
        return value

    def _amount(self, words: list[str], what: str) -> int:
        return amount(words, self._value_of, what)

    def _transition(self, name: str) -> None:
        tokens, transition = self._tokens, self.builder.transition(name)
        for words in self._brackets():
            self._condition(words, transition, name)
        tokens.expect(":")
        for words in self._brackets():
            self._update(words, transition, name)
        if tokens.accept(":") and self._until(";"):
            self.builder.omit("time")
        tokens.expect(";")

    def _brackets(self) -> list[list[str]]:
        found = []
        while self._tokens.accept("["):
            found.append(self._until("]"))
            self._tokens.take()
            if not self._tokens.accept("&"):
                break
        return found

    def _update(self, words: list[str], transition: int, name: str) -> None:
        if len(words) < 3 or words[1] not in ("+", "-", "="):
            raise InputError(f"an update is like [p + 1], [p - 1] or [p = 0], not {excerpt(' '.join(words))}")
        place = self._place(words[0])
        weight = self._amount(words[2:], _weight_of(words[0], name))
        if words[1] == "=":
            self.builder.connect("reset", place, transition)
        self.builder.connect("input" if words[1] == "-" else "output", place, transition, weight)

    def _condition(self, words: list[str], transition: int, name: str) -> None:
        """[p >= 1], [p < 1], [p = 1], [1 <= p < 3], or the modifier [p], which only a rate uses."""
        sides: list[list[str]] = [[]]
        relations = [word for word in words if word in _MIRRORED]
        for word in words:
            if word in _MIRRORED:
                sides.append([])
            else:
                sides[-1].append(word)
        at = (
            0
            if len(sides) == 1 or (len(sides) == 2 and " ".join(sides[0]) in self.builder.place_index)
            else 1
        )
        if len(sides) > 3:
            raise InputError(f"the condition {excerpt(' '.join(words))} is not understood")
        place_name = " ".join(sides[at])
        place = self._place(place_name)
        for index, relation in enumerate(relations):
            bound = self._amount(sides[index if index < at else index + 1], _weight_of(place_name, name))
            relation = _MIRRORED[relation] if index < at else relation
            if relation not in ("<", "<="):
                self.builder.connect("read", place, transition, bound + (relation == ">"))
            if relation not in (">", ">="):
                self.builder.connect("inhibitor", place, transition, bound + (relation != "<"))

    def _place(self, name: str) -> int:
        if name not in self.builder.place_index:
            raise InputError(f"there is no place {excerpt(name)}")
        return self.builder.place_index[name]

    def _until(self, end: str) -> list[str]:
        words = []
        while self._tokens.next != end:
            if not self._tokens.next:
                raise self._tokens.unexpected(repr(end))
            words.append(self._tokens.take())
        return words


def _weight_of(place: str, transition: str) -> str:
    return f"the weight of the arc between {excerpt(place)} and {excerpt(transition)}"


def _coloured() -> UnsupportedError:
    return UnsupportedError("this is a coloured net (CANDL) that cannot be unfolded; export it as ANDL")


def _continuous() -> UnsupportedError:
    return UnsupportedError("this is a continuous or hybrid net; only discrete nets are supported")
