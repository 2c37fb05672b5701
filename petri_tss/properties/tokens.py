"""Cuts a property into words, quoted names and signs, and points at them in errors."""

import re
from collections.abc import Container
from typing import Literal, NamedTuple, get_args

from petri_tss.errors import InputError
from petri_tss.properties.properties import Kind
from petri_tss.wording import printable

KEYWORDS = frozenset(" ".join((*get_args(Kind), "and or not enabled deadlock true false")).split()) - {"ltl"}
"""Saved contest formulas quote just these names, so the set never grows. Context tells the other words."""

_SPELLINGS = {
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{NOT EQUAL TO}": "!=",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "=": "==",
    "&&": "and",
    "&": "and",
    "||": "or",
    "|": "or",
    "!": "not",
    "->": "implies",
}
_SIGNS = "<>=!&|+*(){},-" + "".join(sign for sign in _SPELLINGS if not sign.isascii())
_OPENING_QUOTES = "\"'\u201c\u2018"
_TOKEN = re.compile(
    r'"(?P<escaped>(?:[^"\\]|\\.)*)"'
    "|'(?P<single>[^']*)'|\u201c(?P<curly>[^\u201d]*)\u201d|\u2018(?P<curly_single>[^\u2019]*)\u2019"
    rf"|(?P<sign>[<>=!]=|->|<>|&&|\|\||[{re.escape(_SIGNS)}])"
    rf"|(?P<word>[^\s#{_OPENING_QUOTES}][^\s#\"{re.escape(_SIGNS.replace('-', ''))}]*)",
    re.DOTALL,
)
_SPACE = re.compile(r"\s*")
_BRACKET = re.compile(r"[()]")
_LONGEST_COLOUR = 1000
_CONTEXT = 40
_MOST_HYPHENS = 20


class Token(NamedTuple):
    kind: Literal["word", "quoted", "sign", "end"]
    text: str
    start: int
    end: int


def tokenise(text: str, known: Container[str]) -> list[Token]:
    """The tokens up to a comment, then an "end". A hyphen is a minus unless it is part of a `known` word."""
    tokens: list[Token] = []
    position = 0
    while (position := _skip_space(text, position)) < len(text) and text[position] != "#":
        match = _TOKEN.match(text, position)
        if match is None or match.lastgroup is None:
            raise pointing(text, Token("sign", "", position, position + 1), "this quote is never closed")
        found = match[match.lastgroup]
        if match.lastgroup == "word":
            tokens.append(_word(text, position, found, known))
        elif match.lastgroup == "sign":
            tokens.append(Token("sign", _SPELLINGS.get(found, found), position, match.end()))
        else:
            found = re.sub(r'\\(["\\])', r"\1", found) if match.lastgroup == "escaped" else found
            tokens.append(Token("quoted", found, position, match.end()))
        position = tokens[-1].end
    end = tokens[-1].end if tokens else 0
    return [*tokens, Token("end", "", end, end)]


def comment_start(text: str) -> int:
    """Where the first # outside quotes stands, or else the length of the text."""
    position = 0
    while match := _TOKEN.match(text, position := _skip_space(text, position)):
        position = match.end()
    return position if text.startswith("#", position) else len(text)


def _skip_space(text: str, position: int) -> int:
    match = _SPACE.match(text, position)
    return match.end() if match else position


def _word(text: str, start: int, run: str, known: Container[str]) -> Token:
    """The word that `run` starts with. An unfolded node's id, such as `take(x=2)`, goes on past its signs."""
    word = _first_word(run, known)
    end = _end_of_brackets(text, start + len(run))
    if end is not None:
        whole = text[start:end]
        tight = "".join(whole.split())
        for spelling in (whole, tight, tight.replace(",", ", ")):
            if spelling in known:
                return Token("word", spelling, start, end)
    return Token("word", word, start, start + len(word))


def _end_of_brackets(text: str, start: int) -> int | None:
    """The position after the bracket that closes the one at `start`, if there is one there."""
    if not text.startswith("(", start):
        return None
    depth = 0
    for bracket in _BRACKET.finditer(text, start, start + _LONGEST_COLOUR):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.end()
    return None


def _first_word(run: str, known: Container[str]) -> str:
    """The longest start that means something: `p-1` may be a name or a difference, `2p` a product."""
    if run in known or run.lower() in known:
        return run
    pieces = run.split("-", _MOST_HYPHENS)
    for count in range(len(pieces) - 1, 0, -1):
        if (start := "-".join(pieces[:count])) in known:
            return start
    name = pieces[0].lstrip("0123456789")
    if name != pieces[0] and (not name or name in known):
        return pieces[0].removesuffix(name)
    return run


def quoted(name: str) -> str:
    r"""A name as the language reads it, whatever it holds.

    >>> print(quoted('say "hi"'))
    "say \"hi\""
    """
    return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'


def pointing(text: str, token: Token, cause: str) -> InputError:
    """An error that shows the text with the token underlined."""
    first, end = max(0, token.start - _CONTEXT), min(token.end, token.start + _CONTEXT)
    before = ("..." if first else "") + printable(text[first : token.start])
    word = printable(text[token.start : end])
    after = printable(text[end : end + _CONTEXT]) + ("..." if len(text) > end + _CONTEXT else "")
    picture = f"  {before}{word}{after}\n  {' ' * len(before)}{'^' * max(1, len(word))}"
    return InputError(f"{cause}\n{picture}", column=token.start + 1)
