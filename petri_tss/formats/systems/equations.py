"""Equations as people type them, such as 2x - 3y + z = 1: one on each line, or between semicolons."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from string import ascii_lowercase

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.systems.cells import Cell
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact, Gaussian, quotient, simplest
from petri_tss.tss.numerals import MINUS_SIGNS, require_member
from petri_tss.tss.system import RELATIONS, Equation, System

_SUBSCRIPTS = {0x2080 + digit: str(digit) for digit in range(10)}
_OPERATORS = dict.fromkeys(map(ord, "\u00d7\u00b7\u22c5\u2217"), "*") | {ord("\u2261"): "="}
_SPELLINGS = MINUS_SIGNS | _SUBSCRIPTS | _OPERATORS
_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[^\W\d](?:\w|\[[0-9]+\])*'*|[<>=!]=|=[<>]|\S"
)
_POWER = re.compile("[\u00b2\u00b3\u00b9\u2070-\u2079^]")
_MODULUS = re.compile(r"\(?\s*\bmod\s+([0-9]{1,4000})\s*\)?\s*$")
_COST = re.compile(r"\s*(?:minimi[sz]e\b\s*:?|min\s*:|cost\s*:)", re.IGNORECASE)
_SEPARATOR = re.compile(r";|(?<![0-9]),|,(?![0-9])")
_NEAR_E = re.compile(r"[defDEF]|[eE][0-9]+")
_NUMBERED = re.compile(r"(\D+)([0-9]{1,18})\]?")
_CONSTANT = ""
_TOO_LARGE = 10**limits.MAX_DIGITS

Form = dict[str, Exact]
"""Coefficients by name; the constant term has the empty name."""


@dataclass
class _Reader:
    """Reads the statements of one text, and gathers the unknowns in order of appearance."""

    domain: Domain
    unknowns: dict[str, Cell] = field(default_factory=dict)
    exponents: list[Cell] = field(default_factory=list)
    _tokens: list[Cell] = field(default_factory=list)

    def start(self, statement: Cell) -> None:
        text, line, column = statement
        if power := _POWER.search(text):
            raise Cell(text, line, column + power.start()).error("a power is not linear", UnsupportedError)
        tokens = [Cell(found[0], line, column + found.start()) for found in _TOKEN.finditer(text)]
        self._tokens = [Cell("", line, column + len(text.rstrip())), *reversed(tokens)]

    def relations(self) -> Iterator[tuple[Form, str]]:
        """Each relation of a chain such as 1 <= x + y <= 3, as a form that it compares with zero."""
        left = self.sum()
        if self._tokens[-1].text not in RELATIONS:
            raise self._unexpected("+, - or a relation such as = or <=")
        while self._tokens[-1].text in RELATIONS:
            sign = self._tokens.pop()
            relation, right = sign.require_relation(RELATIONS[sign.text], self.domain), self.sum()
            yield _combined(dict(left), right, -1), relation
            left = right
        self.finish()

    def finish(self) -> None:
        if self._tokens[-1].text:
            raise self._unexpected("+, - or the end of the line")

    def sum(self, depth: int = 0) -> Form:
        form = self._product(depth)
        while self._tokens[-1].text in ("+", "-"):
            _combined(form, self._product(depth), 1)
        return form

    def _product(self, depth: int) -> Form:
        start = next(token for token in reversed(self._tokens) if token.text not in ("+", "-"))
        form = self._factor(depth)
        while True:
            token = self._tokens[-1]
            if token.text in ("*", "/"):
                self._tokens.pop()
            elif not (token.text == "(" or _is_name(token.text)):
                break
            form = _times(form, self._factor(depth), token)
        with start.blamed():
            for value in form.values() if depth == 0 else ():
                require_member(value, self.domain, f"the coefficient {value}")
        return form

    def _factor(self, depth: int) -> Form:
        sign = 1
        while self._tokens[-1].text in ("+", "-"):
            sign *= -1 if self._tokens.pop().text == "-" else 1
        token = self._tokens[-1]
        if token.text == "(":
            return _combined({}, self._bracket(depth), sign)
        if not (_is_name(token.text) or re.match(r"\.?[0-9]", token.text)):
            raise self._unexpected("a number or an unknown")
        self._tokens.pop()
        if token.text == "i" and self.domain.kind == "C":
            return {_CONSTANT: Gaussian(0, sign)}
        if _is_name(token.text):
            self.unknowns.setdefault(token.text, token)
            return {token.text: sign}
        if "e" in token.text.lower():
            self.exponents.append(token)
        return {_CONSTANT: token.number(Domain("Q")) * sign}

    def _bracket(self, depth: int) -> Form:
        with self._tokens.pop().blamed():
            if depth >= limits.MAX_DEPTH:
                raise limits.too_deep()
        form = self.sum(depth + 1)
        if self._tokens[-1].text != ")":
            raise self._unexpected("a closing bracket")
        self._tokens.pop()
        return form

    def _unexpected(self, wanted: str) -> InputError:
        token = self._tokens[-1]
        if token.text == ",":
            return token.error("a comma in a number is ambiguous; write 2.5 or 2500")
        found = limits.excerpt(token.text) if token.text else "the end of the line"
        return token.error(f"expected {wanted}, not {found}")

    def refuse_ambiguity(self) -> None:
        if self.exponents and any(map(_NEAR_E.fullmatch, self.unknowns)):
            token = self.exponents[0]
            product = re.sub("([eE])", r"*\1", token.text)
            raise token.error(
                f"{token.text} could be a power of ten or {product}; add the * or write the digits"
            )
        for name, token in self.unknowns.items() if self.domain.kind == "C" else ():
            if re.fullmatch(r"i[a-z][0-9]*", name) or (name[0] == "i" and name[1:] in self.unknowns):
                raise token.error(f"{name} could be an unknown or i*{name[1:]}; add the * or rename it")


def _is_name(text: str) -> bool:
    return text[:1].isalpha() or text[:1] == "_"


def _combined(form: Form, other: Form, factor: Exact) -> Form:
    """Adds a multiple of `other` to `form`, in place."""
    for name, value in other.items():
        form[name] = simplest(form.get(name, 0) + value * factor)
    return form


def _times(left: Form, right: Form, token: Cell) -> Form:
    if token.text != "/" and left.keys() == {_CONSTANT}:
        left, right = right, left
    if right.keys() != {_CONSTANT}:
        advice = "; i is the imaginary unit only over C" if "i" in left or "i" in right else ""
        if "j" in left or "j" in right:
            advice = "; the imaginary unit is written i"
        operation = "a division by an unknown" if token.text == "/" else "a product of unknowns"
        raise token.error(f"{operation} is not linear{advice}", UnsupportedError)
    if token.text == "/" and not right[_CONSTANT]:
        raise token.error("this divides by zero")
    product = _combined({}, left, quotient(1, right[_CONSTANT]) if token.text == "/" else right[_CONSTANT])
    for value in product.values():
        if max(abs(value.real.numerator), abs(value.imag.numerator), value.denominator) >= _TOO_LARGE:
            raise token.error(limits.too_long("the product").cause, UnsupportedError)
    return product


def _statements(text: str, budget: Budget) -> Iterator[Cell]:
    for number, line in enumerate(unicodedata.normalize("NFC", text).translate(_SPELLINGS).split("\n"), 1):
        column = 1
        for piece in _SEPARATOR.split(line.partition("#")[0]):
            budget.check()
            if piece.strip():
                yield Cell(piece, number, column)
            column += len(piece) + 1


def _without_modulus(statement: Cell, domain: Domain) -> Cell:
    if not (found := _MODULUS.search(statement.text)):
        return statement
    if int(found[1]) != domain.modulus:
        place = statement._replace(column=statement.column + found.start())
        raise place.error(
            f"the domain is {domain}; for congruences modulo {found[1]} use --over Z/{found[1]}"
        )
    return statement._replace(text=statement.text[: found.start()])


def _ordered(names: list[str]) -> tuple[str, ...]:
    """As they first appear, except that x1, x2, ... go by their numbers and a, b, ... by the alphabet."""
    if "".join(sorted(names)) in ascii_lowercase.replace("w", " ") and set(map(len, names)) == {1}:
        return tuple(sorted(names))  # but x, y, z, w stay as they are
    numbered = [found for name in names if (found := _NUMBERED.fullmatch(name))]
    if len(numbered) == len(names) and len({found[1] for found in numbered}) == 1:
        return tuple(found[0] for found in sorted(numbered, key=lambda found: int(found[2])))
    return tuple(names)


def read_equations(text: str, domain: Domain, budget: Budget) -> System:
    reader = _Reader(domain)
    forms: list[tuple[Form, str]] = []
    cost: Cell | None = None
    for statement in _statements(text, budget):
        if keyword := _COST.match(statement.text):
            if cost:
                raise statement.error("there is already a cost")
            cost = Cell(statement.text[keyword.end() :], statement.line, statement.column + keyword.end())
        else:
            reader.start(_without_modulus(statement, domain))
            forms += reader.relations()
    reader.refuse_ambiguity()
    if not reader.unknowns:
        raise InputError("there is no equation with an unknown here")
    unknowns = _ordered(list(reader.unknowns))
    index = {name: number for number, name in enumerate(unknowns)}
    equations = []
    for form, relation in forms:
        rhs = -form.pop(_CONSTANT, 0)
        equations.append(Equation(tuple(sorted((index[n], x) for n, x in form.items() if x)), rhs, relation))
    return System(tuple(equations), unknowns, cost and read_cost(cost, unknowns))


def read_cost(statement: Cell, unknowns: tuple[str, ...]) -> tuple[Exact, ...]:
    """The coefficients of a linear form such as 3x + 2y."""
    reader = _Reader(Domain("Q"))
    reader.start(statement._replace(text=statement.text.translate(_SPELLINGS)))
    form = reader.sum()
    reader.finish()
    reader.refuse_ambiguity()
    for name, token in reader.unknowns.items():
        if name not in unknowns:
            raise token.error(f"the cost uses {name}, which is not an unknown of the system")
    if form.get(_CONSTANT):
        raise statement.error("a cost has no constant term", UnsupportedError)
    return tuple(form.get(name, 0) for name in unknowns)
