import gzip
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss.budget import Budget
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.formats.systems.fourti2 import read_rows
from petri_tss.formats.systems.loading import load_system, parse_system
from petri_tss.tss import System, solve
from petri_tss.tss.domain import Domain

CASES = Path(__file__).parent / "cases"
MATRIX, RHS = [[2, -3, 1], [1, 0, -4]], [1, -2]


@pytest.fixture
def loaded(tmp_path):
    def load(name, text, over="N", **beside):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        for ending, content in beside.items():
            (tmp_path / f"s.{ending}").write_text(content)
        return load_system(tmp_path / name, over=over)

    return load


@pytest.mark.parametrize(
    "text",
    [
        "2x - 3y + z = 1\nx - 4z = -2",
        "2*x-3*y+z==1; x=4z-2;",
        "# two rows\n\n2 x \u2212 3\u00b7y + z = 1  # first\n-(4z - x) + 2 = 0\n",
        "2(x - y) - y + z = 1, x/2*2 + 0y - 8/2 z = -2",
        "x,y,z,rhs\r\n2,-3,1,1\r\n1,0,-4,-2\r\n",
        "x;y;z;const\n2;-3;1;1\n1,0;0;-4;-2\n;;;\n",
        "sep=|\nx|y|z|=\n2|-3|1|1\n1|0|-4|-2",
        "My system,,,,\n\nx,y,z,,\n2,-3,1,=,1\n1,0,-4,'=,-2",
        ",x,y,z,RHS,\nfirst,2,-3,1,1,\nsecond,1,0,\u22124,-2,",
        '"x"\t"y"\t"z"\t"right-hand side"\n2\t-3\t1\t1\n1\t0\t-4\t-2.0',
        "rhs,x,y,z\n1,2,-3,1\n-2,1,0,-4",
        "```csv\nEquation,x,y,z,rhs\n1,2,-3,1,1\n2,1,0,-4,-2\n```",
        "x y z rhs\n2 -3  1  1\n1  0 -4 -2",
    ],
)
def test_spellings_of_one_system(text):
    assert parse_system(text, over="Z") == System.of(MATRIX, RHS, names="xyz")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_with_a_byte_order_mark(loaded, encoding):
    assert loaded("s.csv", "2,-3,1\r\n1,0,-4\r\n".encode(encoding)) == System.of(MATRIX)


def test_a_4ti2_project(loaded, tmp_path):
    beside = {"rhs": "1 2\n1 -2\n", "rel": "1 2\n< =\n", "sign": "1 3\n1 1 1\n"}
    expected = System.of(MATRIX, RHS, relations=["<=", "="])
    assert loaded("s.mat.gz", gzip.compress(b"2 3\n2 -3 1\n1 0 -4\n"), **beside) == expected
    assert load_system(tmp_path / "s", over="N") == expected


@pytest.mark.parametrize("text", ["2 3 2 -3 1 1 0 -4", "2 3\n2 -3\n1\n1 0\n-4"])
def test_4ti2_rows_may_be_wrapped_or_run_together(loaded, text):
    assert loaded("s.mat", text) == System.of(MATRIX)


@pytest.mark.parametrize(
    ("text", "unknowns"),
    [
        ("x10 + x2 = x\u2081", ("x1", "x2", "x10")),
        ("c + a = b", ("a", "b", "c")),
        ("x + y + z = w", ("x", "y", "z", "w")),
        ("pears = 2 \u00e4pfel", ("pears", "\u00e4pfel")),
        ("a,b\n1,2", ("a", "b")),
        ("i,j\n1,2", ("i", "j")),
        (",0,1\n0,5,6", ("x1", "x2")),
    ],
)
def test_names_and_their_order(text, unknowns):
    assert parse_system(text, over="Z").unknowns == unknowns


def test_chains_decimals_congruences_and_costs():
    assert parse_system("1 <= x < 3", over="N") == System.of(
        [[-1], [1]], [-1, 3], relations=["<=", "<"], names="x"
    )
    assert parse_system("2.1x = 1e-2", over="R") == System.of([["21/10"]], ["1/100"], names="x")
    assert parse_system("(1+2i)x = i", over="C") == System.of([["1+2i"]], ["i"], names="x")
    assert parse_system("2x \u2261 4 (mod 6)", over="Z/6") == System.of([[2]], [4], names="x")
    assert parse_system("minimize 0.5y\nx = y", over="N").cost == (0, Fraction(1, 2))
    assert parse_system("1;2,5;1.234,5", over="Q") == System.of([[1, "2.5", "1234.5"]])


def test_the_right_hand_side_as_an_option():
    assert parse_system("2,-3,1,1\n1,0,-4,-2", rhs="last") == System.of(MATRIX, RHS)
    assert parse_system("2,-3,1\n1,0,-4", rhs="1, -2") == System.of(MATRIX, RHS)


@pytest.mark.parametrize(
    ("name", "text", "line", "column", "cause"),
    [
        ("s.csv", "1,2,3\n4,5\n", 2, 3, "the row has 2 cells, and line 1 has 3"),
        ("s.csv", "x,y\n\n1,2\n4,5,6\n", 4, 3, "the row has 3 cells, and the header has 2"),
        ("s.csv", "x,y,z\n1,,3\n", 2, 2, "the cell is empty"),
        ("s.csv", "1,2,\n1,2,3\n", 1, 3, "the cell is empty"),
        ("s.csv", "1,2\n3,2.5\n", 2, 2, "2.5 is not an integer"),
        ("s.csv", "1,two\n3,4\n", 1, 2, "'two' is not a number"),
        ("s.csv", "1,2\n#N/A,4\n", 2, 1, "'#N/A' is not a number"),
        ("s.csv", "x,y\n1O,2\n", 2, 1, "'1O' is not a number"),
        ("s.csv", 'x,y\n"1,000",2\n', 2, 1, "could be 1000"),
        ("s.csv", "x;y\n2;1.000\n", 2, 2, "could be 1000"),
        ("s.csv", "x,x\n1,2\n", 1, 2, "two columns are named 'x'"),
        ("s.csv", "1,2,<=,3\n1,2,=,3\n", 1, 3, "inequalities are solved over N"),
        ("s.mat", "2 3\n1 2\n3 4 5 6\n", 2, 3, "the row has 2 entries"),
        ("s.mat", "3 2\n1 2\n3 4\n", 1, 1, "3 rows promised here, and 2 found"),
        ("s.mat", "1 2\n1 1/2\n", 2, 2, "1/2 is not an integer"),
        ("s.mat", "99999999999 0\n", 1, 1, "too short"),
        ("s.txt", "x + y = 1\nx + 2.5y = 1", 2, 5, "is not an integer"),
        ("s.txt", "x y = 1", 1, 3, "a product of unknowns is not linear"),
        ("s.txt", "x\u00b2 = 1", 1, 2, "a power is not linear"),
        ("s.txt", "x + = 1", 1, 5, "expected a number or an unknown, not '='"),
        ("s.txt", "x = 1\nx + y", 2, 6, "a relation such as ="),
        ("s.txt", "x != 1", 1, 3, "not '!='"),
        ("s.txt", "2,5x = 1", 1, 2, "a comma in a number is ambiguous"),
        ("s.txt", "2d+3e+4f=0", 1, 4, "could be a power of ten or 3\\*e\\+4"),
        ("s.txt", "x/0 = 1", 1, 2, "divides by zero"),
        ("s.txt", "x = 1 (mod 5)", 1, 7, "use --over Z/5"),
        ("s.txt", "(" * 999 + "x = 1", 1, 201, "nesting"),
    ],
)
def test_bad_input_is_named_by_line_and_column(loaded, name, text, line, column, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loaded(name, text, over="Z")
    assert (caught.value.source[-5:], caught.value.line, caught.value.column) == (name, line, column)


@pytest.mark.parametrize(
    ("ending", "content", "cause"),
    [
        ("sign", "1 2\n1 3", "the sign '3' is not known"),
        ("rel", "1 1\np", "the relation 'p' is not supported"),
        ("rhs", "1 2\n1 1", "it must be 1 x 1"),
        ("ub", "1 2\n1 1", "upper bounds are not supported"),
    ],
)
def test_what_4ti2_files_ask_beyond_us_is_refused(loaded, ending, content, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loaded("s.mat", "1 2\n1 -1", **{ending: content})
    assert caught.value.source.endswith(f"s.{ending}")


@pytest.mark.parametrize(
    "text",
    ["A = [2 -3 1; 1 0 -4];", "np.array([[2, -3, 1],\n [1, 0, -4]], dtype=int)", "A =\n\n 2 -3 1\n 1 0 -4"],
)
def test_matrices_from_other_programs(text):
    assert parse_system(text) == System.of(MATRIX)


def test_a_matrix_can_be_transposed(loaded, tmp_path):
    assert parse_system("3 2\n2 1 -3 0 1 -4", transpose=True) == System.of(MATRIX)
    table = "place,a,b\nx,2,1\ny,-3,0\nz,1,-4"
    assert parse_system(table, transpose=True, rhs="1,-2") == System.of(MATRIX, RHS, names="xyz")
    for text, cause in (("x = y", "these are equations"), ("x,y,rhs\n1,2,3", "cannot be transposed")):
        with pytest.raises(InputError, match=cause):
            parse_system(text, transpose=True)


def test_a_guessed_header_gets_a_warning(loaded):
    with pytest.warns(PetriTssWarning, match="1 2, for the sizes.*separate the numbers with commas"):
        assert load_system(CASES / "matrix-2x2.txt") == System.of([[2, 4]])
    with pytest.warns(PetriTssWarning, match="3 2, for a row"):
        assert parse_system("3 2\n2 4") == System.of([[3, 2], [2, 4]])
    with pytest.warns(PetriTssWarning, match="took the column 'b' for the right-hand side"):
        assert parse_system("x,b\n1,2") == System.of([[1]], [2], names="x")


@pytest.mark.filterwarnings("error")
def test_a_header_that_is_certain_gets_none(loaded):
    assert loaded("s.mat", "1 2\n2 4") == System.of([[2, 4]])
    assert loaded("s.txt", "1 3\n2 4 6") == System.of([[2, 4, 6]])
    assert loaded("s.txt", "1,2\n2,4") == System.of([[1, 2], [2, 4]])


def test_4ti2s_other_files_are_not_equations(loaded):
    with pytest.raises(InputError, match="generators of a lattice"):
        load_system(CASES / "lattice.lat")
    for ending in ("LAT", "hil", "ray", "gra", "zhom", "ub", "sign"):
        with pytest.raises(InputError, match=r"name .*s\.mat"):
            loaded(f"s.{ending}", "1 2\n2 1")


def test_a_relation_as_a_number():
    assert set(solve(load_system(CASES / "signs.mat", over="N")).generators) == {
        (0, 0, 1),
        (0, 2, 1),
        (2, 0, 1),
    }


@pytest.mark.parametrize("rel", ["1 3\n< = >", "1 3\n-1 0 1", "3 1\n<=\n==\n>=", "3\n< = >"])
def test_spellings_of_relations(loaded, rel):
    system = loaded("s.mat", "3 1\n1\n2\n3", rel=rel, sign="1 1\nh")
    assert system == System.of([[1], [2], [3]], relations=["<=", "=", ">="])


@pytest.mark.parametrize("sign", ["1 -1 0", "h - f", "+ -h 2", "hilbert -hilbert g"])
def test_unknowns_of_either_sign(loaded, sign):
    system = loaded("s.mat", "1 3\n1 1 -2", sign=f"1 3\n{sign}")
    assert set(solve(system).generators) == {(2, 0, 1), (0, -2, -1), (1, -1, 0)}
    with pytest.raises(InputError, match="does not go with the domain Z"):
        loaded("s.mat", "1 3\n1 1 -2", over="Z")


@settings(max_examples=150)
@given(
    st.lists(
        st.lists(st.sampled_from(["0", "1", "-7", "+2", "007", "-0", "-", "1-1", "9" * 19, "#"]), max_size=3),
        max_size=3,
    )
)
def test_both_engines_read_a_matrix_alike(rows):
    def outcome(engine):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PETRI_TSS_ENGINE", engine)
            try:
                return read_rows("2 2\n" + "\n".join(map(" ".join, rows)), Domain("Z"), Budget())
            except InputError as error:
                return str(error)

    assert outcome("native") == outcome("python")


@settings(max_examples=400)
@given(st.text("xyie012 .,;\t\n\"'+-*/=<>()#[]|", max_size=20), st.sampled_from(["N", "C"]))
def test_any_text_is_a_system_of_the_domain_or_an_input_error(text, over):
    with suppress(InputError):
        system = parse_system(text, over=over)
        terms = [term for equation in system.equations for term in equation.terms]
        assert all(value and 0 <= unknown < len(system.unknowns) for unknown, value in terms)
        assert over == "C" or all(type(value) is int for _, value in terms)
