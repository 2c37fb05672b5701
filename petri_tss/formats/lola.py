"""LoLA's format for place/transition nets."""

from collections.abc import Iterator
from dataclasses import replace

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.detection import BRACED_COMMENT
from petri_tss.formats.limits import excerpt
from petri_tss.formats.source import Source
from petri_tss.formats.tokens import Tokens
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net

_KEYWORDS = "PLACE|MARKING|TRANSITION|CONSUME|PRODUCE|SAFE|WEAK|STRONG|FAIR"
_LETTER = r"[^\s,;:(){}]"


def read(text: str, source: Source) -> Net:
    tokens = Tokens(
        text,
        source.budget,
        comment=rf"/\*(?s:.*?)\*/|{BRACED_COMMENT}",
        other=rf"(?:{_KEYWORDS})(?!{_LETTER})",
        opener=r"/\*|\{",
        name=f"{_LETTER}+",
    )
    builder = NetBuilder(source.stem)
    with tokens.reading():
        has_bounds = _places(tokens, builder)
        marking = [0] * len(builder.place_index)
        for place, count in _multiset(tokens, builder):
            marking[place] += count
        while tokens.next:
            _transition(tokens, builder)
    if has_bounds:
        source.warn("SAFE is a promise and not a capacity, so it is neither enforced nor relied on")
    return replace(builder.build(budget=source.budget), marking=tuple(marking))


def _places(tokens: Tokens, builder: NetBuilder) -> bool:
    """Reads up to the marking, and says whether any place has a SAFE bound."""
    has_bounds = False
    tokens.expect("PLACE")
    while not tokens.accept("MARKING"):
        if tokens.accept("SAFE"):
            has_bounds = True
            if tokens.next != ":":
                tokens.number("a SAFE bound")
            tokens.expect(":")
        while not tokens.accept(";"):
            name = tokens.name("a place or 'MARKING'")
            builder.place(name)
            if tokens.next == ":":
                raise UnsupportedError(
                    f"this is a coloured net that cannot be unfolded: {excerpt(name)} has a sort"
                )
            if tokens.next != ";":
                tokens.expect(",", ";")
    return has_bounds


def _transition(tokens: Tokens, builder: NetBuilder) -> None:
    tokens.expect("TRANSITION")
    transition = builder.transition(tokens.name("a transition's name"))
    if tokens.accept("WEAK") or tokens.accept("STRONG"):
        tokens.expect("FAIR")
        builder.omit("fairness")
    tokens.expect("CONSUME")
    for place, weight in _multiset(tokens, builder):
        builder.connect("input", place, transition, weight)
    tokens.expect("PRODUCE")
    for place, weight in _multiset(tokens, builder):
        builder.connect("output", place, transition, weight)


def _multiset(tokens: Tokens, builder: NetBuilder) -> Iterator[tuple[int, int]]:
    while not tokens.accept(";"):
        name = tokens.name("a place or ';'")
        if name not in builder.place_index:
            raise InputError(f"there is no place {excerpt(name)}")
        yield builder.place_index[name], tokens.number("a number of tokens") if tokens.accept(":") else 1
        if tokens.next != ";":
            tokens.expect(",", ";")
