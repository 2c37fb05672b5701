"""Steps through the tokens of one property, resolves its names in a net, and points at what is wrong."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import TypeVar

from petri_tss.errors import InputError
from petri_tss.net.model import Net
from petri_tss.net.names import NodeNames, Reading
from petri_tss.properties.formulas import Event
from petri_tss.properties.questions import played
from petri_tss.properties.tokens import KEYWORDS, Token, pointing, tokenise
from petri_tss.wording import listed, suggestion

MAX_NESTING = 100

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


class Cursor:
    """What all parts of the grammar share."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._text = text
        self._names = vocabulary
        self._tokens = tokenise(text, vocabulary)
        self._position = 0
        self._closing = self._match_brackets()
        self._drawn: dict[int, str] = {}
        self._ambiguities: dict[str, None] = {}

    def _event(self) -> Event:
        if not self._accept("{"):
            return self._nodes(self._names.transitions)
        members = self._list(lambda: self._nodes(self._names.transitions))
        self._expect("}")
        return tuple(sorted({t for member in members for t in member}))

    def _events_in_brackets(self) -> Event:
        self._expect("(")
        events = self._list(self._event)
        self._expect(")")
        return tuple(dict.fromkeys(t for event in events for t in event))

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
            names = net.place_names if side.noun == "place" else net.transition_names
            self._drawn[token.start] = names[nodes[0]]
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

    def _peek(self, ahead: int) -> Token:
        return self._tokens[min(self._position + ahead, len(self._tokens) - 1)]

    def _keyword(self, ahead: int = 0) -> str:
        token = self._peek(ahead)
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
        since = bisect_left(self._tokens, first.start, key=lambda token: token.start)
        for token in self._tokens[since : self._position]:
            if (name := self._drawn.get(token.start, token.text)) != token.text:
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
