"""The terms of markings, arcs and guards. Each checks the sorts of its parts as it is made.

A term stands for a multiset of colours of its `sort`. One that is `single` is exactly one colour, and so
also serves as a value. A guard is a single term of the sort `BOOLEAN`, and a count one of `INTEGER`.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.net.coloured.sorts import BOOLEAN, INTEGER, Sort, size_of, sort_name

Relation = Literal["=", "!=", "<", "<=", ">", ">="]
Operator = Literal["+", "-", "*", "div", "mod"]

MAX_DEPTH = 150
MAX_COLOURS = 1 << 40
"""Of a sort whose colours are computed with, which leaves room in a machine word."""


class Term:
    """`width` bounds the number of different tokens, and `size` counts the operators."""

    single = True

    def __init__(self, sort: Sort, *parts: "Term", width: int = 1) -> None:
        self.sort = sort
        self.parts = parts
        self.width = width
        self.variables: frozenset[Variable] = frozenset().union(*(part.variables for part in parts))
        self.size: int = 1 + sum(part.size for part in parts)
        self.depth: int = 1 + max((part.depth for part in parts), default=0)
        if self.depth > MAX_DEPTH:
            raise too_deep()
        if size_of(sort) > MAX_COLOURS:
            raise UnsupportedError(f"the sort {sort_name(sort)[:60]!r} has more than {MAX_COLOURS:,} colours")


class Variable(Term):
    """Two variables are the same only if they are one object."""

    def __init__(self, name: str, sort: Sort) -> None:
        super().__init__(sort)
        self.name = name
        self.variables = frozenset([self])


class Constant(Term):
    """The colour with this index, or for `INTEGER` this number."""

    def __init__(self, sort: Sort, value: int) -> None:
        super().__init__(sort)
        self.value = value


class Successor(Term):
    """The colour `steps` further round its class. The predecessor has -1."""

    def __init__(self, colour: Term, steps: int = 1) -> None:
        if not colour.single or len(colour.sort) != 1 or colour.sort == INTEGER:
            raise InputError("only one colour of one class has a successor or a predecessor")
        super().__init__(colour.sort, colour)
        self.steps = steps % max(1, size_of(colour.sort))


class Image(Term):
    """The colour of `sort` that `table` has for a colour, such as its block in a partition."""

    def __init__(self, colour: Term, table: Sequence[int], sort: Sort) -> None:
        super().__init__(sort, _value(colour, colour.sort))
        self.table = table


class Tuple(Term):
    """Of multisets, it is their product."""

    def __init__(self, parts: Sequence[Term]) -> None:
        width = 1
        for part in parts:
            width = min(width * _tokens(part).width, MAX_COLOURS)
        super().__init__(tuple(each for part in parts for each in part.sort), *parts, width=width)
        self.single = all(part.single for part in parts)


class Comparison(Term):
    """Colours are ordered as in their sort."""

    def __init__(self, left: Term, relation: Relation, right: Term) -> None:
        super().__init__(BOOLEAN, _value(left, left.sort), _value(right, left.sort))
        self.relation = relation


class Among(Term):
    """Whether a colour is one of those with these indices."""

    def __init__(self, colour: Term, colours: Sequence[int]) -> None:
        super().__init__(BOOLEAN, _value(colour, colour.sort))
        self.colours = colours


class Not(Term):
    def __init__(self, guard: Term) -> None:
        super().__init__(BOOLEAN, _value(guard, BOOLEAN))


class And(Term):
    def __init__(self, guards: Iterable[Term]) -> None:
        super().__init__(BOOLEAN, *(_value(guard, BOOLEAN) for guard in guards))


class Or(Term):
    def __init__(self, guards: Iterable[Term]) -> None:
        super().__init__(BOOLEAN, *(_value(guard, BOOLEAN) for guard in guards))


class Arithmetic(Term):
    def __init__(self, left: Term, operator: Operator, right: Term) -> None:
        super().__init__(INTEGER, _value(left, INTEGER), _value(right, INTEGER))
        self.operator = operator


class Cardinality(Term):
    """The number of tokens in a multiset, or of those that have one `colour`."""

    def __init__(self, tokens: Term, colour: Term | None = None) -> None:
        super().__init__(INTEGER, _tokens(tokens), *([] if colour is None else [_value(colour, tokens.sort)]))


class All(Term):
    """One token of each colour of a sort, or of each of those with the indices `colours`."""

    single = False

    def __init__(self, sort: Sort, colours: Sequence[int] | None = None) -> None:
        super().__init__(sort, width=size_of(sort) if colours is None else len(colours))
        self.colours = colours


class Sum(Term):
    """With no parts it is the empty multiset."""

    single = False

    def __init__(self, sort: Sort, parts: Sequence[Term] = ()) -> None:
        width = sum(of_sort(_tokens(part), sort).width for part in parts)
        super().__init__(sort, *parts, width=width)


class Difference(Term):
    """Stops at zero."""

    single = False

    def __init__(self, left: Term, right: Term) -> None:
        super().__init__(left.sort, _tokens(left), of_sort(right, left.sort), width=left.width)


class Scaled(Term):
    """`count` times a multiset. A guard counts as 1 or 0, which makes the tokens conditional."""

    single = False

    def __init__(self, count: Term | int, tokens: Term) -> None:
        count = Constant(INTEGER, count) if isinstance(count, int) else count
        _value(count, BOOLEAN if count.sort == BOOLEAN else INTEGER)
        super().__init__(tokens.sort, count, _tokens(tokens), width=tokens.width)


TRUE = And([])


def of_sort(term: Term, sort: Sort) -> Term:
    """The term, if it is of that sort."""
    if term.sort != sort:
        found, wanted = sort_name(term.sort)[:60], sort_name(sort)[:60]
        raise InputError(f"a term of the sort {found!r} stands where {wanted!r} is needed")
    return term


def too_deep() -> UnsupportedError:
    return UnsupportedError(f"a term is nested deeper than the limit of {MAX_DEPTH} levels")


def _value(term: Term, sort: Sort) -> Term:
    if not term.single:
        raise InputError("a multiset stands where one value is needed")
    return of_sort(term, sort)


def _tokens(term: Term) -> Term:
    if term.sort == INTEGER:
        raise InputError("a number stands where tokens are needed")
    return term
