"""A linear system, from lists, numpy arrays or sparse matrices."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import lcm
from typing import Any

from petri_tss.display import Displayable
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import Exact, simplest
from petri_tss.tss.matrix import SparseMatrix
from petri_tss.tss.numerals import Number, as_exact, as_number, require_member
from petri_tss.wording import counted

Terms = tuple[tuple[int, Number], ...]
"""(unknown, coefficient) pairs in increasing order of unknown, with no zero coefficient."""

RELATIONS = {
    **dict.fromkeys(("=", "=="), "="),
    **dict.fromkeys(("<=", "=<", "≤", "⩽"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "⩾"), ">="),
    "<": "<",
    ">": ">",
}
"""Each accepted spelling, and the relation that it means."""
STRICTNESS = {"<": -1, ">": 1}
"""What to add to a whole right-hand side, to make a strict relation a weak one."""


@dataclass(frozen=True)
class Equation:
    """The sum of the `terms` stands in `relation` to `rhs`."""

    terms: Terms
    rhs: Number = 0
    relation: str = "="

    def without_fractions(self) -> tuple[list[tuple[int, Any]], Any, int]:
        """The terms and the right-hand side, made whole, and the factor that did it."""
        terms, rhs = [(unknown, as_exact(value)) for unknown, value in self.terms], as_exact(self.rhs)
        scale = lcm(rhs.denominator, *(value.denominator for _, value in terms))

        def whole(value: Exact) -> Exact:
            return value if type(value) is int and scale == 1 else simplest(value * scale)

        return [(unknown, whole(value)) for unknown, value in terms], whole(rhs), scale


@dataclass(frozen=True)
class System(Displayable):
    """Equations and inequalities in named `unknowns`. `cost`, if any, has a coefficient for each unknown.

    `signs`, if any, has 4ti2's code for each unknown: 1 is 0 or more, -1 is at most 0, and 0 or 2 is either.

    >>> System.of([[2, 0, -3]], [1], names="xyz").equations
    (Equation(terms=((0, 2), (2, -3)), rhs=1, relation='='),)
    """

    equations: tuple[Equation, ...]
    unknowns: tuple[str, ...]
    cost: tuple[Number, ...] | None = None
    signs: tuple[int, ...] | None = None

    @classmethod
    def of(
        cls,
        matrix: Any,
        rhs: Iterable[Any] | None = None,
        *,
        relations: str | Iterable[str] | None = None,
        names: Iterable[str] | None = None,
        signs: Iterable[int] | None = None,
    ) -> "System":
        """Takes rows as lists, a numpy array, or a scipy sparse matrix. One relation may stand for all rows.

        Entries are integers, fractions, floats, complex numbers, or text such as "2.1" and "1/2+3i".
        """
        if isinstance(matrix, System):
            if not (rhs is None and relations is None and names is None):
                raise InputError("a System already has its right-hand side, relations and names")
            return matrix if signs is None else replace(matrix, signs=_signs(signs, len(matrix.unknowns)))
        given = None if names is None else tuple(map(str, names))
        rows, width = _rows(matrix)
        unknowns = numbered_names(width or 0) if given is None else given
        if width is not None and len(unknowns) != width:
            raise InputError(f"the rows have {counted(width, 'entry', 'entries')}, not {len(unknowns)}")
        if repeated := [name for name, uses in Counter(unknowns).items() if uses > 1]:
            raise InputError(f"two unknowns are named {repeated[0]!r}")
        sides = [0] * len(rows) if rhs is None else numbers(rhs, len(rows), "the right-hand side")
        equations = tuple(map(Equation, rows, sides, _relations(relations, len(rows))))
        return cls(equations, unknowns, signs=None if signs is None else _signs(signs, len(unknowns)))

    @property
    def is_homogeneous(self) -> bool:
        return not any(equation.rhs or equation.relation in STRICTNESS for equation in self.equations)

    @property
    def has_signs(self) -> bool:
        """Whether `signs` lets some unknown be negative."""
        return any(code != 1 for code in self.signs or ())

    @property
    def has_floats(self) -> bool:
        return any(
            isinstance(value, float | complex)
            for equation in self.equations
            for _, value in (*equation.terms, (0, equation.rhs))
        )

    def require_domain(self, domain: Domain) -> None:
        """Refuses numbers and relations that the domain does not have."""
        if (
            self.signs
            and domain.kind != "N"
            and not set(self.signs) <= ({1} if domain.is_natural else {0, 2})
        ):
            raise UnsupportedError(f"these signs of the unknowns are for the domain N, not for {domain}")
        for row, equation in enumerate(self.equations, 1):
            if equation.relation != "=" and not domain.is_natural:
                raise UnsupportedError(f"row {row}: {inequality_refusal(domain)}")
            for unknown, value in (*equation.terms, (None, equation.rhs)):
                if type(value) is not int:
                    with located(
                        f"row {row}, " + ("right-hand side" if unknown is None else f"column {unknown + 1}")
                    ):
                        require_member(value, domain)


def inequality_refusal(domain: Domain) -> str:
    return f"inequalities are solved over N and 01, not over {domain}"


def numbered_names(count: int) -> tuple[str, ...]:
    return tuple(f"x{number}" for number in range(1, count + 1))


def terms_of(values: Iterable[Number]) -> Terms:
    return tuple((unknown, value) for unknown, value in enumerate(values) if value)


def numbers(values: Any, count: int, what: str) -> list[Number]:
    """A flat list of `count` numbers, from a list, an array, or a matrix of one row or column."""
    values = values.toarray() if hasattr(values, "toarray") else values
    if len(shape := getattr(values, "shape", ())) == 2 and 1 in shape:
        values = [value for row in _listed(values, what) for value in row]
    entries = _listed(values, what)
    if len(entries) != count:
        raise InputError(f"{what} has {counted(len(entries), 'entry', 'entries')}, not {count}")
    with located(what):
        return [as_number(value) for value in entries]


@contextmanager
def located(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error.cause}") from None


def _listed(values: Any, what: str) -> list[Any]:
    if hasattr(values, "to_numpy") and hasattr(values, "index"):  # a data frame iterates over its labels
        values = values.to_numpy(object)
    if hasattr(values, "tolist"):
        narrow = str(getattr(values, "dtype", "")) in ("float16", "float32", "complex64")
        values = list(values.__array__()) if narrow else values.tolist()  # `as_number` widens them better
    if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list or an array, not {type(values).__name__}")
    return list(values)


def _rows(matrix: Any) -> tuple[Sequence[Terms], int | None]:
    """The rows, and their width if the matrix shows it."""
    if isinstance(matrix, SparseMatrix):
        return matrix.rows, matrix.width
    if hasattr(matrix, "transitions"):
        raise InputError("the matrix must be a list or an array; find_invariants(net) takes a net")
    shape = getattr(matrix, "shape", None)
    if shape is not None and len(shape) != 2:
        raise InputError(f"the matrix must have 2 dimensions, not {len(shape)}")
    if hasattr(matrix, "tocsr"):
        packed = matrix.tocsr(copy=True)
        packed.sum_duplicates()
        starts, columns = packed.indptr.tolist(), packed.indices.tolist()
        pairs = list(zip(columns, _listed(packed.data, "the matrix"), strict=True))
        return [
            _terms(pairs[starts[i] : starts[i + 1]], i + 1) for i in range(len(starts) - 1)
        ], matrix.shape[1]
    rows = [_listed(row, f"row {i} of the matrix") for i, row in enumerate(_listed(matrix, "the matrix"), 1)]
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} has {counted(len(row), 'entry', 'entries')}, not {len(rows[0])}")
    width = len(rows[0]) if rows else shape[1] if shape else None
    return [_terms(enumerate(row), number) for number, row in enumerate(rows, 1)], width


def _terms(pairs: Iterable[tuple[int, Any]], row: int) -> Terms:
    terms = []
    for unknown, value in pairs:
        if type(value) is not int:
            try:
                value = as_number(value)
            except InputError as error:
                raise type(error)(f"row {row}, column {unknown + 1}: {error.cause}") from None
        if value:
            terms.append((unknown, value))
    return tuple(terms)


def _signs(signs: Iterable[int], count: int) -> tuple[int, ...]:
    codes = numbers(signs, count, "the list of signs")
    for code in codes:
        if code not in (1, -1, 0, 2):
            raise InputError(f"a sign is 1 (0 or more), -1 (at most 0), or 0 or 2 (either), not {code}")
    return tuple(int(code.real) for code in codes)


def _relations(relations: str | Iterable[str] | None, count: int) -> list[str]:
    if relations is None or isinstance(relations, str):
        relations = [relations or "="] * count
    spellings = _listed(relations, "the relations")
    if len(spellings) != count:
        raise InputError(f"there are {counted(len(spellings), 'relation')} for {counted(count, 'row')}")
    for spelling in spellings:
        if str(spelling) not in RELATIONS:
            raise InputError(f"a relation is =, <=, >=, < or >, not {spelling!r}")
    return [RELATIONS[spelling] for spelling in spellings]
