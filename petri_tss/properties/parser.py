"""Reads one property, and resolves its names in a net."""

from dataclasses import replace
from typing import get_args

from petri_tss.errors import InputError
from petri_tss.properties.condition_grammar import CONSTANT
from petri_tss.properties.conditions import FALSE, AtLeast, Condition, all_of, any_of, at_least
from petri_tss.properties.cursor import Vocabulary
from petri_tss.properties.formulas import negation
from petri_tss.properties.hints import hint
from petri_tss.properties.properties import Kind, Property
from petri_tss.properties.temporal import response
from petri_tss.properties.temporal_grammar import TemporalGrammar
from petri_tss.properties.tokens import KEYWORDS, Token, comment_start, pointing
from petri_tss.wording import suggestion

__all__ = ["KEYWORDS", "Vocabulary", "parse_property"]

_RELATIONS: dict[str, Kind] = {kind.split()[0]: kind for kind in get_args(Kind)[:6]}
_OPENINGS: dict[str, Kind] = {
    kind.split()[0]: kind for kind in get_args(Kind)[6:] if kind not in ("bounded by", "always reachable")
}
_STRUCTURAL = ("conservative", "consistent")


def parse_property(text: str, vocabulary: Vocabulary) -> Property:
    """The property that `text` states. An `InputError` points at the word that is wrong."""
    try:
        return _Parser(text, vocabulary).parse()
    except InputError:
        written = text[: comment_start(text)].rstrip()
        if vocabulary.net.why_no_marking or not (advice := hint(written.lstrip(), vocabulary)):
            raise
        raise pointing(
            text, Token("word", "", len(written) - len(written.lstrip()), len(written)), advice
        ) from None


class _Parser(TemporalGrammar):
    def parse(self) -> Property:
        opening = _OPENINGS.get(self._keyword())
        names_event = self._next.text in self._names.transitions and self._keyword(1) in _RELATIONS
        if opening == "ltl" and self._keyword(1) == "always":
            names_event &= self._keyword(2) == "followed"
        why_no_marking = self._names.net.why_no_marking
        if why_no_marking and (names_event or opening not in _STRUCTURAL):
            cause = f"only {' and '.join(_STRUCTURAL)} can be checked here, since {why_no_marking}"
            raise self._error(self._next, cause)
        result = self._relation() if opening is None or names_event else self._statement(opening)
        if self._keyword() == "assuming":
            raise self._error(self._next, "only 'ltl' and 'inevitably followed by' can assume fairness")
        if self._next.kind != "end":
            offered = ("and", "or", "by", "implies", "until", "assuming")
            raise self._expected("the end of the property", offered)
        return replace(result, ambiguities=tuple(self._ambiguities))

    def _statement(self, kind: Kind) -> Property:
        self._expect(*kind.split())
        first = self._next
        if kind == "ltl":
            return Property(self._text, kind, ltl=self._ltl())
        if kind == "always" and not self._names_place() and self._accept("reachable"):
            first, condition = self._next, self._condition()
            return Property(
                self._text, "always reachable", names=(self._as_drawn(first),), condition=condition
            )
        if kind in ("always", "never", "reachable"):
            condition = self._condition()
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
            if weights.pop(CONSTANT, 0):
                raise self._error(first, "'bound of' takes a sum of places, with no constant")
            terms = tuple(sorted(pair for pair in weights.items() if pair[1]))
            return Property(
                self._text, kind, (), (self._since(first),), (self._as_drawn(first),), terms=terms
            )
        if kind == "bounded" and self._lists_places():
            return self._bounded()
        if kind == "safe" or (kind == "bounded" and self._accept("by")):
            most = 1 if kind == "safe" else self._number()
            overfull = any_of(AtLeast(((p, 1),), most + 1) for p in range(len(self._names.played.places)))
            kind = "safe" if kind == "safe" else "bounded by"
            return Property(self._text, kind, names=(str(most),), condition=overfull)
        return Property(self._text, kind)

    def _lists_places(self) -> bool:
        if self._keyword() == "by":
            return self._next.text in self._names.places and self._keyword(1) in ("", ",")
        return self._next.kind != "end" and (
            self._keyword() != "assuming" or "assuming" in self._names.places
        )

    def _bounded(self) -> Property:
        def named_place() -> tuple[str, tuple[int, ...]]:
            first, places = self._next, self._place()
            return self._as_drawn(first), places

        places = dict(self._list(named_place))
        terms = tuple(sorted({(p, 1) for colours in places.values() for p in colours}))
        return Property(self._text, "bounded", names=tuple(places), terms=terms)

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
        fairness = self._fairness() if kind == "inevitably followed by" else ()
        ltl = response((cause, effect), names, fairness) if fairness else None
        return Property(self._text, kind, (cause, effect), words, names, ltl=ltl)

    def _mutex(self) -> Condition:
        first = self._next
        places = list(dict.fromkeys(self._list(self._place)))
        if len(places) < 2:
            raise self._error(first, "'mutex' needs two or more different places, with commas between them")
        return _two_marked(sorted(places))


def _two_marked(places: list[tuple[int, ...]]) -> Condition:
    """Some place is marked in each half, or two are in one half: n log n terms, where pairs take n * n."""
    if len(places) < 2:
        return FALSE
    halves = places[: len(places) // 2], places[len(places) // 2 :]
    both = all_of(at_least({(p, 1) for colours in half for p in colours}, 1) for half in halves)
    return any_of([both, *map(_two_marked, halves)])
