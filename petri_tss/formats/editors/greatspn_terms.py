"""GreatSPN's language for coloured markings, arcs and guards."""

import re
from collections.abc import Callable
from typing import cast

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.editors.constants import WORD, Constants
from petri_tss.formats.editors.greatspn_classes import Declarations, SimpleClass, sort_of
from petri_tss.formats.limits import excerpt
from petri_tss.net.coloured import terms
from petri_tss.net.coloured.terms import Relation, Term

_WORD = rf"\+\+|--|&&|\|\||[<>=!]=|!in\b|{WORD}"
_RELATIONS = {"==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_MOST_BRACKETS = 50
_MOST_OPERATORS = 100_000  # constants that use one another twice double it each time
_UNSUPPORTED = {"#": "a marking-dependent term", "@": "a filter"}


class Terms:
    """Parses expressions. `multisets` has the text of each constant with a colour domain."""

    def __init__(self, declarations: Declarations, constants: Constants, multisets: dict[str, str]) -> None:
        self._declarations = declarations
        self._constants = constants
        self._multisets = multisets
        self._known: dict[tuple[str, ...], Term] = {}
        self._ahead: list[str] = []  # last word first
        self._depth = 0

    def tokens(self, text: str, domain: list[SimpleClass], what: str) -> Term:
        if not domain:
            return terms.Scaled(self._constants.amount(text, what), terms.All(()))
        if text == "0":
            return terms.Sum(sort_of(domain))
        return self._whole(text, what, lambda: self._multiset(domain))

    def guard(self, text: str, what: str) -> Term:
        return self._whole(text, what, self._disjunction)

    def _whole(self, text: str, what: str, rule: Callable[[], Term]) -> Term:
        outer, self._ahead = self._ahead, ["", *reversed(re.findall(_WORD, text))]
        try:
            for sign, construct in _UNSUPPORTED.items():
                if sign in self._ahead:
                    raise UnsupportedError(f"{construct} ({sign}) is not supported")
            for bracket, name in zip(self._ahead, self._ahead[1:], strict=False):
                if bracket == "[" and name.isidentifier() and name not in self._constants.definitions:
                    raise UnsupportedError(f"the function {name[:60]}[...] is not supported")
            term = rule()
            self._expect("")
        except InputError as error:
            raise type(error)(f"{what}, {excerpt(text)}: {error.cause[-300:]}") from None
        self._ahead = outer
        return term

    def _multiset(self, domain: list[SimpleClass]) -> Term:
        """GreatSPN adds up signed counts, so all that is subtracted is taken off at the end."""
        parts: dict[bool, list[Term]] = {True: [], False: []}
        self._signed_parts(domain, True, parts)
        added, taken = (terms.Sum(sort_of(domain), parts[sign]) for sign in (True, False))
        return terms.Difference(added, taken) if parts[False] else added

    def _signed_parts(self, domain: list[SimpleClass], positive: bool, parts: dict[bool, list[Term]]) -> None:
        self._descend()
        sign = positive
        while True:
            if self._at_bracketed_multiset():
                self._expect("(")
                self._signed_parts(domain, sign, parts)
                self._expect(")")
            elif self._ahead[-1] in self._multisets:
                parts[sign].append(self._named_multiset(self._ahead.pop(), domain))
            else:
                parts[sign].append(self._product(domain))
            if self._ahead[-1] not in ("+", "-"):
                break
            sign = positive == (self._ahead.pop() == "+")
        self._depth -= 1

    def _at_bracketed_multiset(self) -> bool:
        """As opposed to a count in brackets."""
        if self._ahead[-1] != "(":
            return False
        depth = 0
        for word in reversed(self._ahead):
            depth += (word == "(") - (word == ")")
            if not depth or word == "<" or word in self._multisets:
                break
        return depth > 0

    def _named_multiset(self, name: str, domain: list[SimpleClass]) -> Term:
        key = (name, *(each.sort[0].name for each in domain))
        if key not in self._known:
            self._known[key] = self.tokens(self._multisets[name], domain, f"the constant {excerpt(name)}")
        if self._known[key].size > _MOST_OPERATORS:
            raise UnsupportedError(
                f"{excerpt(name)} has more operators than the limit of {_MOST_OPERATORS:,}"
            )
        return self._known[key]

    def _product(self, domain: list[SimpleClass]) -> Term:
        """Like: 2 [x != y] <x, All>."""
        count = []
        while self._ahead[-1] not in ("[", "<", ""):
            count.append(self._ahead.pop())
        condition = None
        if self._accept("["):
            condition = self._disjunction()
            self._expect("]")
        parts = []
        for index, each in enumerate(domain):
            self._expect("," if index else "<")
            parts.append(self._colour_set(each))
        self._expect(">")
        if self._ahead[-1] == "[":
            raise UnsupportedError("a filter after a tuple is not supported")
        term: Term = terms.Tuple(parts)
        if count:
            term = terms.Scaled(self._constants.amount(" ".join(count), "a count"), term)
        return term if condition is None else terms.Scaled(condition, term)

    def _colour_set(self, within: SimpleClass) -> Term:
        """Inside a tuple, + and - are union and difference of sets."""
        term, everything = self._colours(within), terms.All(within.sort)
        while self._ahead[-1] in ("+", "-"):
            if self._ahead.pop() == "-":
                term = terms.Difference(term, self._colours(within))
            else:
                both = terms.Sum(within.sort, [term, self._colours(within)])
                term = terms.Difference(everything, terms.Difference(everything, both))
        return term

    def _colours(self, within: SimpleClass) -> Term:
        if (indices := self._subclass(within)) is not None:
            return terms.All(within.sort, indices)
        return self._colour(within)

    def _subclass(self, within: SimpleClass) -> range | None:
        if self._ahead[-1] in within.subclasses:
            return within.subclasses[self._ahead.pop()]
        if self._accept("All") or self._accept(within.sort[0].name):
            return range(len(within.colours))
        return None

    def _colour(self, within: SimpleClass) -> Term:
        name = self._ahead[-1]
        if name in within.colours:
            term: Term = terms.Constant(within.sort, within.colours[name])
        elif name in self._declarations.variables:
            term = terms.of_sort(self._declarations.variables[name], within.sort)
        else:
            raise self._unexpected(f"a colour or a variable of the class {excerpt(within.sort[0].name)}")
        self._ahead.pop()
        while self._ahead[-1] in ("++", "--"):
            if not within.circular:
                raise UnsupportedError(f"{self._ahead[-1]} in a class that is not circular is not supported")
            term = terms.Successor(term, 1 if self._ahead.pop() == "++" else -1)
        return term

    def _disjunction(self) -> Term:
        alternatives = [[self._test()]]
        while self._ahead[-1] in ("&&", "||"):
            if self._ahead.pop() == "||":
                alternatives.append([])
            alternatives[-1].append(self._test())
        return terms.Or(map(terms.And, alternatives)) if alternatives[1:] else terms.And(alternatives[0])

    def _test(self) -> Term:
        self._descend()
        if self._accept("!"):
            term: Term = terms.Not(self._test())
        elif self._accept("("):
            term = self._disjunction()
            self._expect(")")
        elif self._ahead[-1] in ("True", "False"):
            term = terms.TRUE if self._ahead.pop() == "True" else terms.Not(terms.TRUE)
        else:
            term = self._comparison()
        self._depth -= 1
        return term

    def _comparison(self) -> Term:
        within = self._class_ahead()
        left = self._colour(within)
        if self._ahead[-1] in _RELATIONS:
            return terms.Comparison(left, cast(Relation, _RELATIONS[self._ahead.pop()]), self._colour(within))
        if self._ahead[-1] not in ("in", "!in"):
            raise self._unexpected("a comparison or 'in'")
        negated = self._ahead.pop() == "!in"
        indices = self._subclass(within)
        term = (
            terms.Comparison(left, "=", self._colour(within))
            if indices is None
            else terms.Among(left, indices)
        )
        return terms.Not(term) if negated else term

    def _class_ahead(self) -> SimpleClass:
        """Of the comparison ahead. Classes may share a colour's name, so a variable decides first."""
        classes, variables = self._declarations.classes, self._declarations.variables
        for word in (self._ahead[-1], *self._ahead[-3:-2]):
            if word in variables:
                return classes[variables[word].sort[0].name]
        for each in classes.values():
            if self._ahead[-1] in each.colours:
                return each
        raise self._unexpected("a colour or a variable")

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > _MOST_BRACKETS:
            raise UnsupportedError(
                f"it nests deeper than the limit of {_MOST_BRACKETS} brackets and constants"
            )

    def _accept(self, word: str) -> bool:
        if found := self._ahead[-1] == word:
            self._ahead.pop()
        return found

    def _expect(self, word: str) -> None:
        if not self._accept(word):
            raise self._unexpected(repr(word) if word else "the end")

    def _unexpected(self, wanted: str) -> InputError:
        found = excerpt(self._ahead[-1]) if self._ahead[-1] else "the end"
        return InputError(f"expected {wanted}, but found {found}")
