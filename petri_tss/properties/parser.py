"""Reads one property, and resolves its names in a net."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar, get_args

from petri_tss.errors import InputError
from petri_tss.net.model import Net
from petri_tss.net.names import NodeNames, Reading
from petri_tss.properties.conditions import (
    FALSE,
    TRUE,
    AtLeast,
    Condition,
    all_of,
    any_of,
    at_least,
    at_most,
)
from petri_tss.properties.formulas import Enabled, Event, Formula, connected, negation
from petri_tss.properties.properties import Kind, Property
from petri_tss.properties.questions import deadlock, played
from petri_tss.properties.tokens import Token, pointing, tokenise
from petri_tss.wording import listed, suggestion

MAX_NESTING = 100
MAX_DIGITS = 1000

_RELATIONS: dict[str, Kind] = {kind.split()[0]: kind for kind in get_args(Kind)[:6]}
_OPENINGS: dict[str, Kind] = {kind.split()[0]: kind for kind in get_args(Kind)[6:] if kind != "bounded by"}
KEYWORDS = frozenset(" ".join((*get_args(Kind), "and or not enabled deadlock true false")).split())
_STRUCTURAL = ("conservative", "consistent")
_COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
_CONSTANT = -1

Sum = Counter[int]
"""Weights by place, with the constant term under `_CONSTANT`."""
Item = TypeVar("Item")


class Vocabulary:
    """The words for the nodes of a net. `reading` settles one that is an id, and another node's label."""

    def __init__(self, net: Net, reading: Reading = "id") -> None:
        self.net = net
        self.reading = reading
        self.played = played(net)
        self.places = self.played.place_words
        self.transitions = self.played.transition_words

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and (word in self.places or word in self.transitions or word in KEYWORDS)


def parse_property(text: str, vocabulary: Vocabulary) -> Property:
    """The property that `text` states. An `InputError` points at the word that is wrong."""
    return _Parser(text, vocabulary).parse()


class _Parser:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._text = text
        self._names = vocabulary
        self._tokens = tokenise(text, vocabulary)
        self._position = 0
        self._closing = self._match_brackets()
        self._drawn: dict[Token, str] = {}
        self._ambiguities: dict[str, None] = {}

    def parse(self) -> Property:
        opening = _OPENINGS.get(self._keyword())
        names_event = self._next.text in self._names.transitions and self._keyword(1) in _RELATIONS
        why_no_marking = self._names.net.why_no_marking
        if why_no_marking and (names_event or opening not in _STRUCTURAL):
            cause = f"only {' and '.join(_STRUCTURAL)} can be checked here, since {why_no_marking}"
            raise self._error(self._next, cause)
        result = self._relation() if opening is None or names_event else self._statement(opening)
        if self._next.kind != "end":
            offered = ("and", "or", "by")
            raise self._expected("the end of the property", offered)
        return replace(result, ambiguities=tuple(self._ambiguities))

    def _statement(self, kind: Kind) -> Property:
        self._expect(*kind.split())
        first = self._next
        if kind in ("always", "never", "reachable"):
            condition = self._disjunction()
            return Property(
                self._text, kind, condition=negation(condition) if kind == "always" else condition
            )
        if kind == "live" and first.kind != "end":
            return Property(
                self._text, kind, (self._event(),), (self._since(first),), (self._as_drawn(first),)
            )
        if kind == "mutex":
            return Property(self._text, kind, condition=self._mutex())
        if kind == "bound of":
            weights = self._sum()
            if weights.pop(_CONSTANT, 0):
                raise self._error(first, "'bound of' takes a sum of places, with no constant")
            terms = tuple(sorted(pair for pair in weights.items() if pair[1]))
            return Property(
                self._text, kind, (), (self._since(first),), (self._as_drawn(first),), terms=terms
            )
        if kind == "safe" or (kind == "bounded" and self._accept("by")):
            most = 1 if kind == "safe" else self._number()
            overfull = any_of(AtLeast(((p, 1),), most + 1) for p in range(len(self._names.played.places)))
            kind = "safe" if kind == "safe" else "bounded by"
            return Property(self._text, kind, names=(str(most),), condition=overfull)
        return Property(self._text, kind)

    def _relation(self) -> Property:
        first = self._next
        if first.kind == "end":
            raise self._expected("a property, such as 'live' or 'never p > 1'")
        if first.kind == "word" and first.text not in self._names.transitions:
            if first.text in self._names.places and self._keyword(1) not in _RELATIONS:
                raise self._error(first, "a condition starts with 'always', 'never' or 'reachable'")
            if self._keyword(1) not in _RELATIONS:
                nearest = suggestion(first.text, _OPENINGS) or suggestion(
                    first.text, self._names.transitions.words()
                )
                raise self._error(first, f"{first.text[:60]!r} is no property and no transition{nearest}")
        cause, cause_words, cause_name = self._event(), self._since(first), self._as_drawn(first)
        kind = _RELATIONS.get(self._keyword())
        if kind is None:
            raise self._expected(f"one of: {', '.join(_RELATIONS.values())}", _RELATIONS)
        self._expect(*kind.split())
        second = self._next
        effect = self._event()
        if kind == "alternates with" and set(cause) & set(effect):
            raise self._error(second, "events that take turns cannot share a transition")
        words, names = (cause_words, self._since(second)), (cause_name, self._as_drawn(second))
        return Property(self._text, kind, (cause, effect), words, names)

    def _mutex(self) -> Condition:
        first = self._next
        places = list(dict.fromkeys(self._list(self._place)))
        if len(places) < 2:
            raise self._error(first, "'mutex' needs two or more different places, with commas between them")
        return _two_marked(sorted(places))

    def _event(self) -> Event:
        if not self._accept("{"):
            return self._nodes(self._names.transitions)
        members = self._list(lambda: self._nodes(self._names.transitions))
        self._expect("}")
        return tuple(sorted({t for member in members for t in member}))

    def _place(self) -> tuple[int, ...]:
        """One place, or all the colours of a coloured one."""
        token = self._next
        places = self._nodes(self._names.places)
        if len(places) > 1 and not self._names.places.is_group(token.text):
            names = listed([self._names.played.place_names[p] for p in places], 5)
            raise self._error(
                token, f"several places have the label {token.text!r}; use an id or one of: {names}"
            )
        return places

    def _nodes(self, side: NodeNames) -> tuple[int, ...]:
        token, net = self._next, self._names.played
        if token.kind not in ("word", "quoted"):
            raise self._expected(f"a {side.noun}")
        if token.text not in side:
            raise self._error(token, self._why_unknown(token.text, side))
        self._position += 1
        if self._keyword() == "(" and self._next.start == token.end:
            whole = token._replace(end=self._tokens[self._closing[self._position]].end)
            raise self._error(whole, self._why_unknown(self._text[whole.start : whole.end], side))
        nodes = side.nodes(token.text, self._names.reading)
        if ambiguity := side.ambiguity(token.text):
            self._ambiguities[ambiguity] = None
        if len(nodes) == 1:
            self._drawn[token] = (net.place_names if side.noun == "place" else net.transition_names)[nodes[0]]
        return nodes

    def _why_unknown(self, word: str, side: NodeNames) -> str:
        if word in self._names.transitions:
            return f"a place must stand here, and {word!r} is a transition; write enabled({word})"
        if word in self._names.places:
            return f"a transition must stand here, and {word!r} is a place"
        spaced = [name for name in side.words() if name.startswith(f"{word} ")]
        if spaced:
            hint = f'; a name with spaces goes in quotes: "{spaced[0]}"'
        else:
            hint = suggestion(word[:200], side.words())
        if not hint and side.noun == "place":
            hint = suggestion(word[:200], ("enabled", "deadlock", "not"))
        return f"the net has no {side.noun} {word[:60]!r}{hint}"

    def _disjunction(self) -> Formula:
        return connected(False, self._list(self._conjunction, "or"))

    def _conjunction(self) -> Formula:
        return connected(True, self._list(self._negation, "and"))

    def _negation(self) -> Formula:
        odd = False
        while not self._names_place() and self._accept("not"):
            odd = not odd
        return negation(self._atom()) if odd else self._atom()

    def _atom(self) -> Formula:
        word = "" if self._names_place() else self._keyword()
        if word in ("true", "false"):
            self._expect(word)
            return TRUE if word == "true" else FALSE
        if word == "deadlock":
            self._expect(word)
            return deadlock(self._names.played)
        if word == "enabled":
            self._expect("enabled", "(")
            events = self._list(self._event)
            self._expect(")")
            return Enabled(tuple(dict.fromkeys(t for event in events for t in event)))
        if word == "(" and not self._is_arithmetic(self._tokens[self._closing[self._position] + 1]):
            self._position += 1
            condition = self._disjunction()
            self._expect(")")
            return condition
        sums = [self._sum()]
        signs: list[str] = []
        while not signs or self._keyword() in _COMPARISONS:
            if self._keyword() not in _COMPARISONS:
                raise self._expected(f"a comparison ({' '.join(_COMPARISONS)})")
            signs.append(self._keyword())
            self._position += 1
            sums.append(self._sum())
        return all_of(_compared(*pair, sign) for pair, sign in zip(pairwise(sums), signs, strict=True))

    def _names_place(self) -> bool:
        """Whether the next word is a place, even if it is spelt like a keyword."""
        following = self._tokens[min(self._position + 1, len(self._tokens) - 1)]
        return self._next.text in self._names.places and self._is_arithmetic(following)

    @staticmethod
    def _is_arithmetic(token: Token) -> bool:
        return token.kind == "sign" and token.text in (*_COMPARISONS, "+", "-", "*")

    def _sum(self) -> Sum:
        weights: Sum = Counter()
        sign = -1 if self._accept("-") else 1
        while sign:
            for place, weight in self._product().items():
                weights[place] += sign * weight
            sign = 1 if self._accept("+") else -1 if self._accept("-") else 0
        return weights

    def _product(self) -> Mapping[int, int]:
        factor = 1
        if self._is_number():
            factor = self._number()
            follows = self._next.kind == "quoted" or (self._next.kind == "word" and not self._ends_sum())
            if not (self._accept("*") or follows or self._keyword() == "("):
                return {_CONSTANT: factor}
        if re.fullmatch(r"\d*\.\d+", self._next.text) and self._next.text not in self._names.places:
            raise self._expected("a whole number")
        if self._is_number():
            weights = Counter({_CONSTANT: self._number()})
        elif self._accept("("):
            weights = self._sum()
            self._expect(")")
        else:
            weights = Counter(self._place())
        if self._accept("*"):
            factor *= self._number()
        return {place: factor * weight for place, weight in weights.items()}

    def _ends_sum(self) -> bool:
        return self._keyword() in ("and", "or") or self._next.text not in self._names.places

    def _is_number(self) -> bool:
        return self._next.kind == "word" and self._next.text.isascii() and self._next.text.isdigit()

    def _number(self) -> int:
        if not self._is_number():
            raise self._expected("a whole number")
        if len(self._next.text) > MAX_DIGITS:
            raise self._error(self._next, f"a number may have at most {MAX_DIGITS:,} digits")
        self._position += 1
        return int(self._tokens[self._position - 1].text)

    def _list(self, item: Callable[[], Item], separator: str = ",") -> list[Item]:
        items = [item()]
        while self._accept(separator):
            items.append(item())
        return items

    def _match_brackets(self) -> dict[int, int]:
        """Where each "(" is closed. What follows there tells a sum in brackets from a condition."""
        closing, opened = {}, []
        for position, token in enumerate(self._tokens):
            if token[:2] == ("sign", "("):
                opened.append(position)
                if len(opened) > MAX_NESTING:
                    raise self._error(token, f"brackets may be nested at most {MAX_NESTING} deep")
            elif token[:2] == ("sign", ")") and opened:
                closing[opened.pop()] = position
        if opened:
            raise self._error(self._tokens[opened[-1]], "this bracket is never closed")
        return closing

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _keyword(self, ahead: int = 0) -> str:
        token = self._tokens[min(self._position + ahead, len(self._tokens) - 1)]
        return "" if token.kind == "quoted" else token.text.lower()

    def _accept(self, word: str) -> bool:
        found = self._keyword() == word
        self._position += found
        return found

    def _expect(self, *words: str) -> None:
        for word in words:
            if not self._accept(word):
                raise self._expected(repr(word), ("and", "or") if word == ")" else ())

    def _since(self, first: Token) -> str:
        return self._text[first.start : self._tokens[self._position - 1].end]

    def _as_drawn(self, first: Token) -> str:
        """The text from `first` on, with each node under the name that it has in the drawing."""
        pieces, position = [], first.start
        for token, name in self._drawn.items():
            if token.start >= first.start and name != token.text:
                pieces += [self._text[position : token.start], name]
                position = token.end
        return "".join(pieces) + self._text[position : self._tokens[self._position - 1].end]

    def _expected(self, what: str, offered: Iterable[str] = ()) -> InputError:
        token = self._next
        if token.kind == "end":
            return self._error(token, f"expected {what}, but the property ends here")
        word = token.text[:60]
        nearest = suggestion(word, [choice for choice in offered if choice != word])
        return self._error(token, f"expected {what}, not {word!r}{nearest}")

    def _error(self, token: Token, cause: str) -> InputError:
        return pointing(self._text, token, cause)


def _compared(left: Sum, right: Sum, sign: str) -> Condition:
    difference = left.copy()
    difference.subtract(right)
    bound = -difference.pop(_CONSTANT, 0)
    above = at_least(difference.items(), bound + (sign in (">", "!=")))
    below = at_most(difference.items(), bound - (sign in ("<", "!=")))
    if sign in ("==", "!="):
        return (all_of if sign == "==" else any_of)([above, below])
    return above if sign.startswith(">") else below


def _two_marked(places: list[tuple[int, ...]]) -> Condition:
    """Some place is marked in each half, or two are in one half: n log n terms, where pairs take n * n."""
    if len(places) < 2:
        return FALSE
    halves = places[: len(places) // 2], places[len(places) // 2 :]
    both = all_of(at_least({(p, 1) for colours in half for p in colours}, 1) for half in halves)
    return any_of([both, *map(_two_marked, halves)])
