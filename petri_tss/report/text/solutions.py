"""Solutions of linear systems as text for a person."""

from collections.abc import Iterable, Sequence
from typing import Any

from petri_tss.errors import LimitReached
from petri_tss.report.text.columns import screen_width, text_table
from petri_tss.tss.domain import Domain
from petri_tss.tss.gaussian import simplest
from petri_tss.tss.numerals import Number, as_exact, spelled
from petri_tss.tss.solution import Certificate, Cheapest, Lifting, Solution, Vector
from petri_tss.tss.system import STRICTNESS, Equation, System
from petri_tss.wording import counted, listed, printable, term_name, weighted_sum

_MOST_ECHOED_EQUATIONS = 12
_FLOAT_DIGITS = 10
_ROWS_TRIED_FIRST = 200
_FIELD = "a linear combination of the generators"
_KINDS = {
    "support": ("Minimal-support solutions", ""),
    "hilbert": ("Hilbert basis", "a sum of generators, with repeats"),
    "lattice": ("Lattice basis", "an integer combination of the generators"),
    "prebasis": ("Pre-basis", "a rational combination of the generators; integer ones may miss some"),
    "division-free": ("Division-free basis", _FIELD),
    "fundamental": ("Fundamental basis", _FIELD),
    "pivoted": ("Basis", _FIELD),
    "generators": ("Generators", "an integer combination of the generators"),
}
"""For each kind of basis: its title, and what the solutions of the homogeneous system are."""


def solution_text(solution: Solution, width: int = 100) -> str:
    """The system, any steps, the vectors in a table where it fits in `width` columns, and what they mean."""
    system = solution.system
    precision = (
        "" if solution.tolerance is None else f", in floating point (tolerance {solution.tolerance:g})"
    )
    paragraphs = [
        [f"{_sizes(system)} over {solution.domain}{precision}", *_echo(system, width), *_signs(system)]
    ]
    for step in solution.steps:
        paragraphs.append(_step(step, system, width))
    if solution.lifting:
        paragraphs += _lifting(solution.lifting, width)
    return "\n\n".join("\n".join(lines) for lines in [*paragraphs, *_answer(solution, width)] if lines) + "\n"


def system_text(system: System, width: int = 100) -> str:
    return "\n".join([_sizes(system), *_echo(system, width), *_signs(system), ""])


def _sizes(system: System) -> str:
    noun = "equation" if all(row.relation == "=" for row in system.equations) else "constraint"
    return f"{counted(len(system.equations), noun)} in {counted(len(system.unknowns), 'unknown')}"


def cheapest_text(best: Cheapest, sources: Sequence[str]) -> str:
    lines = [
        f"{printable(source)}: {outcome}" for source, outcome in zip(sources, best.outcomes, strict=True)
    ]
    if best.index is None or best.solution is None:
        return "\n".join([*lines, "", "No system has a solution over N."]) + "\n"
    values = _assignment(best.systems[best.index].unknowns, best.solution)
    return "\n".join(
        [*lines, "", f"Cheapest: {printable(sources[best.index])}, at cost {best.cost}", f"  {values}\n"]
    )


def _shown(number: Number) -> str:
    return str(number) if type(number) is int else spelled(number, _FLOAT_DIGITS)


def _sum(terms: Sequence[tuple[str, Any]]) -> str:
    if not any(value.imag for _, value in terms):
        return weighted_sum((name, value.real) for name, value in terms)
    parts = (f"({_shown(x)})*{term_name(name)}" if x.imag else _sum([(name, x)]) for name, x in terms)
    return "".join(
        f" - {part[1:]}" if part[0] == "-" and n else f" + {part}" for n, part in enumerate(parts)
    )[3:]


def _equation(equation: Equation, names: Sequence[str]) -> str:
    left = _sum([(names[unknown], value) for unknown, value in equation.terms])
    return f"{left} {equation.relation} {_shown(equation.rhs)}"


def _echo(system: System, width: int) -> list[str]:
    """A small system as it was understood, so that a misread shows."""
    if len(system.equations) > _MOST_ECHOED_EQUATIONS:
        return []
    lines = [f"  ({n}) {_equation(row, system.unknowns)}" for n, row in enumerate(system.equations, 1)]
    return lines if all(screen_width(line) <= width for line in lines) else []


def _signs(system: System) -> list[str]:
    """The unknowns that may be negative, though the domain is N."""
    pairs = list(zip(system.unknowns, system.signs or (), strict=False))
    groups = {
        "Of either sign": [term_name(name) for name, code in pairs if code in (0, 2)],
        "At most 0": [term_name(name) for name, code in pairs if code == -1],
    }
    return [f"  {title}: {listed(names)}" for title, names in groups.items() if names]


def _assignment(names: Sequence[str], vector: Vector, *, zeros: bool = True) -> str:
    pairs = zip(names, vector, strict=True)
    return ", ".join([f"{term_name(name)} = {_shown(x)}" for name, x in pairs if x or zeros]) or "all 0"


def _labelled(letter: str, vectors: Iterable[Vector]) -> list[tuple[str, Vector]]:
    return [(f"{letter}{number}", vector) for number, vector in enumerate(vectors, 1)]


def _table(names: Sequence[str], rows: Sequence[tuple[str, Vector]], width: int) -> list[str]:
    """Where a table is too wide, each line names the vector's non-zero entries."""
    if rows and len(names) <= width:
        for some in (rows[-_ROWS_TRIED_FIRST:], rows):  # the last few mostly show that it is too wide
            lines = text_table([["", *names], *([label, *map(_shown, vector)] for label, vector in some)])
            if screen_width(lines[0]) + 2 > width:
                break
        else:
            return [f"  {line}" for line in lines]
    return [f"  {label}  {_assignment(names, vector, zeros=False)}" for label, vector in rows]


def _section(
    title: str, letter: str, vectors: Sequence[Vector], count: int | None, names: Sequence[str], width: int
) -> list[str]:
    size = "not counted" if count is None else f"{count:,}" if count else "none"
    lines = [f"{title}: {size}", *_table(names, _labelled(letter, vectors), width)]
    if vectors and count != len(vectors):
        lines.append(
            "  ... and an unknown number more"
            if count is None
            else f"  ... and {count - len(vectors):,} more (see --limit)"
        )
    return lines


def _answer(solution: Solution, width: int) -> list[list[str]]:
    names, homogeneous = solution.system.unknowns, solution.system.is_homogeneous
    if solution.solvable is False:
        return [[f"No solution: {printable(solution.reason or '')}.", *_proof(solution, width)]]
    stop = [f"Incomplete: {LimitReached(solution.stopped_by)}."] if solution.stopped_by else []
    if solution.basis == "sample" and (found := solution.particular or solution.generators):
        return [
            [
                "A solution other than zero:" if homogeneous else "A solution:",
                f"  {_assignment(names, found[0])}",
            ]
        ]
    if solution.count == 0 and homogeneous:
        return [["The only solution is zero."]]
    if solution.count == 0 and solution.particular_count == len(solution.particular) == 1:
        return [["The only solution:", f"  {_assignment(names, solution.particular[0])}"]]
    if solution.basis not in _KINDS:
        return [stop]
    title = _KINDS[solution.basis][0]
    natural = solution.basis in ("support", "hilbert")
    if solution.domain == "01":
        title = "Minimal solutions"
    paragraphs = []
    if not homogeneous:
        heading = "Minimal particular solutions" if natural else "Particular solution"
        paragraphs.append(
            _section(heading, "p", solution.particular, solution.particular_count, names, width)
        )
        title += " of the homogeneous system"
    paragraphs.append(_section(title, "g", solution.generators, solution.count, names, width))
    return [*paragraphs, stop or _meaning(solution)]


def _meaning(solution: Solution) -> list[str]:
    start = "" if solution.system.is_homogeneous else "a particular solution plus "
    if solution.count == 0:
        lines = ["There are no other solutions."]
    elif solution.basis == "support":
        rest = "a non-negative rational combination of the generators"
        lines = [f"Every solution is {start}{rest}.", "For whole multiples, use --basis hilbert."]
    elif solution.domain == "01":
        lines = [f"Every solution is {start}a sum of generators, with no unknown used twice."]
    else:
        lines = [f"Every solution is {start}{_KINDS[solution.basis][1]}."]
    if solution.solution_count is not None:
        lines.append(f"Number of solutions: {solution.solution_count:,}")
    return lines


def _proof(solution: Solution, width: int) -> list[str]:
    """The certificate as a combination of the rows, and the impossible row that it gives."""
    certificate, system = solution.certificate, solution.system
    if certificate is None:
        return []
    used = [(f"row{number}", y) for number, y in enumerate(certificate.multipliers, 1) if y]
    ending = f" (mod {certificate.modulus})" if certificate.modulus else ""
    outcome = _equation(_combination(system, certificate), system.unknowns)
    outcome = (
        outcome if screen_width(outcome) <= 10 * width else "a sum of non-negative terms that is negative"
    )
    return [f"  {_sum(used)} gives {outcome}{ending}, which cannot hold."]


def _combination(system: System, certificate: Certificate) -> Equation:
    total: dict[int, Any] = {}
    for factor, equation in zip(certificate.multipliers, system.equations, strict=True):
        rhs = as_exact(equation.rhs) + STRICTNESS.get(equation.relation, 0)
        for unknown, value in (*equation.terms, (-1, rhs)) if factor else ():
            total[unknown] = simplest(total.get(unknown, 0) + as_exact(factor) * as_exact(value))
    if certificate.modulus:
        total = {unknown: value % certificate.modulus for unknown, value in total.items()}
    rhs = total.pop(-1)
    rows = zip(certificate.multipliers, system.equations, strict=True)
    relation = "<=" if certificate.signed and any(y and row.relation != "=" for y, row in rows) else "="
    return Equation(tuple(sorted(term for term in total.items() if term[1])), rhs, relation)


def _step(step: Solution, system: System, width: int) -> list[str]:
    """The set after an equation, with each vector's value on the next one."""
    done = len(step.system.equations)
    lines = [f"After ({done}) {_equation(step.system.equations[-1], system.unknowns)}"]
    if not step.solvable or step.stopped_by:
        return [*lines, "  no solution" if step.solvable is False else "  not finished"]
    names, rows = system.unknowns, _labelled("p", step.particular) + _labelled("g", step.generators)
    if done < len(system.equations):
        terms, modulus = system.equations[done].terms, Domain.parse(step.domain).modulus
        exact: Any = as_exact if step.tolerance is None else complex
        values = [sum(exact(a) * exact(vector[unknown]) for unknown, a in terms) for _, vector in rows]
        names += (f"L{done + 1}",)
        rows = [
            (label, (*vector, x % modulus if modulus else x))
            for (label, vector), x in zip(rows, values, strict=True)
        ]
    more = ["  ... (see --limit)"] if step.status == "counted" else []
    return lines + (_table(names, rows, width) + more or ["  only zero"])


def _lifting(lifting: Lifting, width: int) -> list[list[str]]:
    system = lifting.reduced
    reduced = [
        "The same system, as the identity modulo 2",
        *(f"  {_equation(row, system.unknowns)}" for row in system.equations),
    ]
    names = (*system.unknowns, *(f"b{number}" for number in range(1, len(system.unknowns) + 1)))
    rows = [
        (f"bit {bit}", d + b)
        for bit, (d, b) in enumerate(zip(lifting.digits, lifting.remainders, strict=True))
    ]
    return [
        reduced,
        ["The digits, lowest first, and the right-hand side after each", *_table(names, rows, width)]
        if rows
        else [],
    ]
