"""The grammar of temporal formulas and of fairness."""

import re
from typing import NamedTuple

from petri_tss.properties.condition_grammar import ConditionGrammar
from petri_tss.properties.conditions import FALSE, TRUE
from petri_tss.properties.cursor import Vocabulary
from petri_tss.properties.formulas import Formula, connected, negation
from petri_tss.properties.temporal import (
    MAX_ATOMS,
    MAX_OPERATORS,
    NO,
    YES,
    Atom,
    Fairness,
    Fires,
    Ltl,
    Name,
    Operator,
    Path,
    Proposition,
    always,
    eventually,
    opposite,
)

_PREFIXES = {"always": "g", "[]": "g", "eventually": "f", "<>": "f", "next": "x", "not": "!"}
_INFIXES: dict[str, Name] = {"until": "U", "u": "U", "r": "R", "w": "W"}


class _State(NamedTuple):
    """A part that is about one marking. The largest of these become the atoms."""

    formula: Formula
    text: str
    truth: bool = True

    @property
    def meaning(self) -> Formula:
        return self.formula if self.truth else negation(self.formula)


_Part = _State | Path


class TemporalGrammar(ConditionGrammar):
    """From loosest to tightest: `implies`, `or`, `and`, the infix operators, the prefix operators."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        super().__init__(text, vocabulary)
        self._atoms: dict[Atom, int] = {}
        self._texts: list[str] = []
        self._propositions = self._operators = 0

    def _ltl(self) -> Ltl:
        path = self._lifted(self._path())
        return Ltl(path, tuple(self._atoms), tuple(self._texts), self._fairness())

    def _fairness(self) -> tuple[Fairness, ...]:
        assumed: list[Fairness] = []
        while self._accept("assuming") or (assumed and self._accept("and")):
            strong = not self._accept("weakly")
            if strong:
                self._accept("strongly")
            if not self._accept("fair"):
                raise self._expected("'fair' or 'weakly fair'", ("fair", "weakly"))
            assumed += self._fair_events(strong)
            while self._accept(","):
                assumed += self._fair_events(strong)
        return tuple(dict.fromkeys(assumed))

    def _fair_events(self, strong: bool) -> list[Fairness]:
        first = self._next
        if self._keyword() != "all":
            return [Fairness(self._event(), strong, self._as_drawn(first))]
        if first.text in self._names.transitions:
            other = "all" if first.text == "ALL" else "ALL"
            cause = f'a transition has this name: write "{first.text}" for it, or {other} for every one'
            raise self._error(first, cause)
        self._expect("all")
        return [Fairness((t,), strong, name) for t, name in enumerate(self._names.played.transition_names)]

    def _path(self) -> _Part:
        premises: list[_Part] = []
        while True:
            last = self._joined(False, self._list(self._path_conjunction, "or"))
            if not self._accept("implies"):
                return self._joined(False, [*premises, last])
            premises.append(_negated(last))

    def _path_conjunction(self) -> _Part:
        parts = [self._infixed()]
        while self._accept("and"):
            parts.append(self._infixed())
        return self._joined(True, parts)

    def _infixed(self) -> _Part:
        """`a U b U c` is `a U (b U c)`."""
        last, earlier = self._prefixed(), []
        while name := _INFIXES.get(self._keyword()):
            earlier.append((name, self._lifted(last)))
            self._pass_operators(1)
            last = self._prefixed()
        for name, left in reversed(earlier):
            last = Operator(name, (left, self._lifted(last)))
        return last

    def _prefixed(self) -> _Part:
        prefixes = ""
        while letters := self._prefix():
            prefixes += letters
            self._pass_operators(len(letters.strip("!")))
        first = self._next
        if self._opens_group():
            self._expect("(")
            part = self._path()
            self._expect(")")
        elif self._keyword() == "fires" and not self._names_place():
            self._expect("fires")
            event = tuple(sorted(self._events_in_brackets()))
            part = self._proposition(Fires(event), self._as_drawn(first).partition("(")[2][:-1].strip())
        elif (
            first.text in self._names.transitions and first.text not in self._names.places and self._is_name()
        ):
            raise self._error(first, f"write fires({self._text[first.start : first.end]}), or enabled(...)")
        else:
            part = _State(self._atom(), self._as_drawn(first))
        for letter in reversed(prefixes.replace("!!", "")):
            part = _negated(part) if letter == "!" else _under(letter, self._lifted(part))
        return part

    def _is_name(self) -> bool:
        return not self._is_number() and self._keyword() not in (
            "true",
            "false",
            "deadlock",
            "enabled",
            "(",
            "-",
        )

    def _prefix(self) -> str:
        """The prefix operators that the next word stands for, a letter for each. `GF` is `G F`."""
        word = self._keyword()
        if self._names_place() or (self._is_arithmetic(self._peek(1)) and self._keyword(1) != "-"):
            return ""
        return word if re.fullmatch("[gfx]+", word) else _PREFIXES.get(word, "")

    def _pass_operators(self, count: int) -> None:
        self._operators += count
        if self._operators > MAX_OPERATORS:
            raise self._error(self._next, f"a formula may have at most {MAX_OPERATORS} temporal operators")
        self._position += 1

    def _joined(self, every: bool, parts: list[_Part]) -> _Part:
        name: Name = "and" if every else "or"
        states = [part for part in parts if isinstance(part, _State)]
        if len(states) > 1:
            text = f" {name} ".join(state.text if state.truth else f"not {state.text}" for state in states)
            merged = _State(connected(every, [state.meaning for state in states]), f"({text})")
            parts = [merged, *(part for part in parts if not isinstance(part, _State))]
        return parts[0] if len(parts) == 1 else Operator(name, tuple(map(self._lifted, parts)))

    def _lifted(self, part: _Part) -> Path:
        if not isinstance(part, _State):
            return part
        if part.formula in (TRUE, FALSE):
            self._count_proposition()
            return YES if part.meaning == TRUE else NO
        if (negated := negation(part.formula)) in self._atoms:
            return self._proposition(negated, part.text, not part.truth)
        return self._proposition(part.formula, part.text, part.truth)

    def _proposition(self, atom: Atom, text: str, truth: bool = True) -> Path:
        self._count_proposition()
        if atom not in self._atoms:
            self._atoms[atom] = len(self._texts)
            self._texts.append(text)
        return Proposition(self._atoms[atom], truth)

    def _count_proposition(self) -> None:
        self._propositions += 1
        if self._propositions > MAX_ATOMS:
            cause = (
                f"a formula may have at most {MAX_ATOMS} conditions and events between its temporal operators"
            )
            raise self._error(self._peek(-1), cause)


def _negated(part: _Part) -> _Part:
    return part._replace(truth=not part.truth) if isinstance(part, _State) else opposite(part)


def _under(letter: str, path: Path) -> Path:
    if letter == "x":
        return Operator("X", (path,))
    return always(path) if letter == "g" else eventually(path)
