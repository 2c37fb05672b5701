"""Independent answers for the solvers' tests: python-flint, brute force and 4ti2."""

import operator
import subprocess
from itertools import product

from flint import fmpz_mat
from hypothesis import strategies as st

COMPARE = {"=": operator.eq, "<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}


@st.composite
def systems(draw, rows=3, columns=5, largest=6):
    """A matrix and a right-hand side, with many zeros."""
    height, width = draw(st.integers(1, rows)), draw(st.integers(1, columns))
    entries = st.integers(-largest, largest) | st.integers(-2, 2)
    matrix = draw(
        st.lists(st.lists(entries, min_size=width, max_size=width), min_size=height, max_size=height)
    )
    return matrix, draw(st.lists(entries, min_size=height, max_size=height))


def times(matrix, vector):
    return [sum(a * x for a, x in zip(row, vector, strict=True)) for row in matrix]


def transposed(matrix):
    return [list(column) for column in zip(*matrix, strict=True)]


def hermite(vectors):
    """The canonical basis of the lattice that the vectors generate."""
    rows = fmpz_mat([list(vector) for vector in vectors]).hnf().tolist() if vectors else []
    return [[int(x) for x in row] for row in rows if any(row)]


def integer_kernel(matrix):
    height, width = len(matrix), len(matrix[0])
    joined = [[*column, *(int(i == j) for j in range(width))] for i, column in enumerate(transposed(matrix))]
    return [row[height:] for row in hermite(joined) if not any(row[:height])]


def has_integer_solution(matrix, rhs):
    return hermite(transposed(matrix)) == hermite([*transposed(matrix), rhs])


def box(matrix, rhs, values, relations=None, modulus=None):
    """Every solution whose entries are among `values`."""
    tests = [COMPARE[relation] for relation in relations or "=" * len(matrix)]

    def holds(vector):
        gaps = [value - side for value, side in zip(times(matrix, vector), rhs, strict=True)]
        return all(test(gap % modulus if modulus else gap, 0) for test, gap in zip(tests, gaps, strict=True))

    return set(filter(holds, product(values, repeat=len(matrix[0]))))


def irreducible(solutions, steps):
    """The solutions that are not another one plus a non-zero step."""
    steps = [step for step in steps if any(step)]
    return {v for v in solutions if not any(tuple(map(operator.sub, v, step)) in solutions for step in steps)}


def minimal_homogeneous(solutions):
    non_zero = {vector for vector in solutions if any(vector)}
    return irreducible(non_zero, non_zero)


def span(vectors, width, modulus):
    found = {(0,) * width}
    for vector in vectors:
        found = {
            tuple((x + k * y) % modulus for x, y in zip(v, vector, strict=True))
            for v in found
            for k in range(modulus)
        }
    return found


def write_matrix(path, rows):
    path.write_text(f"{len(rows)} {len(rows[0])}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows))


def run_4ti2(program, folder, results, **files):
    """Writes p.mat and the like, runs the program, and returns the set of rows of each result file."""
    for ending, rows in files.items():
        write_matrix(folder / f"p.{ending}", rows)
    subprocess.run([f"4ti2-{program}", "-q", "-p", "64", "p"], cwd=folder, check=True, capture_output=True)
    texts = [(folder / f"p.{ending}").read_text() for ending in results]
    return [
        {tuple(map(int, line.split())) for line in text.splitlines()[1:] if line.strip()} for text in texts
    ]


def magic_squares(size):
    cells = range(size * size)
    lines = [cells[start : start + size] for start in cells[::size]] + [
        cells[start::size] for start in range(size)
    ]
    lines += [cells[:: size + 1], cells[size - 1 : -1 : size - 1]]
    return [[(cell in line) - (cell in lines[0]) for cell in cells] for line in lines[1:]]
