import io
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from petri_tss import InputError, dumps, find_invariants, load, load_system, loads
from petri_tss.formats.loading import is_net_file
from petri_tss.tss import System
from tests.formats.support import nets, with_warnings

SAMPLES = Path(__file__).parent / "samples"
MATRIX = [[-1, 1, 0], [1, -1, 0], [0, 2, -2], [0, 0, 1]]
NUMBERED = (("p1", "p2", "p3", "p4"), ("t1", "t2", "t3"))
NAMED = (("idle", "busy", "log", "out"), ("go", "stop", "send"))


def read(text, **options):
    net, warned = with_warnings(loads, text, **options)
    return (net.to_numpy().tolist(), (net.places, net.transitions), *warned)


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_the_kiln():
    net = load(SAMPLES / "kiln-matrix.csv")
    found = find_invariants(net)
    assert (net.places, net.transitions) == (("idle", "busy", "tool"), ("start", "stop"))
    assert {frozenset(one.weights) for one in found.p} == {
        frozenset({"idle", "busy"}),
        frozenset({"busy", "tool"}),
    }
    assert [one.weights for one in found.t] == [{"start": 1, "stop": 1}]
    assert net.reading == "an incidence matrix with 3 rows for places and 2 columns for transitions"
    assert "no marking" in net.why_no_marking


@pytest.mark.parametrize(
    "text",
    [
        "-1 1 0\n1 -1 0\n0 2 -2\n0 0 1",
        "-1,1,0\n1,-1,0\n\n0,2,-2\n,,\n0,0,1\n",
        "-1,1,\n1,-1,\n,2,-2\n,,1",
        "-1\t1\t\n1\t-1\t\n\t2\t-2\n\t\t1",
        "-1;+1;0\n1;\u22121;0\n0;2,0;-2\n0;0;1",
        "-1,,1,0\n1,,-1,0\n0,,2,-2\n0,,0,1",
        "-1 1 .\n1 -1 .\n. 2 -2\n. . 1",
        "-1:1:0\n1:-1:0\n0:2:-2\n0:0:1",
        "4 3\n-1 1 0\n1 -1 0\n0 2 -2\n0 0 1\n",
        "Incidence matrix 2\n-1 1 0\n1 -1 0\n0 2 -2\n0 0 1",
        "The net of exercise 4\n\n-1 1 0\n1 -1 0\n0 2 -2\n0 0 1",
        "My net\n-1 1 0\n1 -1 0\n0 2 -2\n0 0 1",
        "Exercise 4\n-1 1 0\n1 -1 0\n0 2 -2\n0 0 1",
        "My first net\nt1 t2 t3\n-1 1 0\n1 -1 0\n0 2 -2\n0 0 1",
        "     [,1] [,2] [,3]\n[1,] -1 1 0\n[2,] 1 -1 0\n[3,] 0 2 -2\n[4,] 0 0 1",
        "p1 ( -1 1 0 )\np2 ( 1 -1 0 )\np3 ( 0 2 -2 )\np4 ( 0 0 1 )",
        "My net,,\n-1,1,0\n1,-1,0\n0,2,-2\n0,0,1",
        "C =\n\n  -1   1   0\n   1  -1   0\n   0   2  -2\n   0   0   1\n",
        "-1 1 0; 1 -1 0; 0 2 -2; 0 0 1",
        "-1, 1, 0;\n1, -1, 0;\n0, 2, -2;\n0, 0, 1;",
        "[-1 1 0; 1 -1 0; 0 2 -2; 0 0 1]",
        "% C\nC = [-1, 1, 0\n 1, -1, ...\n 0;\n 0 2 -2 % log\n 0 0 1];",
        "[[-1.  1.  0.]\n [ 1. -1.\n 0.]\n [ 0.  2. -2.]\n [ 0.  0.  1.]]",
        "import numpy as np\nC = np.array([[-1,1,0],[1,-1,0],\n[0,2,-2],[0,0,1]], dtype=np.int8)",
        "Matrix([\n[-1, 1, 0],\n[1, -1, 0],\n[0, 2, -2],\n[0, 0, 1]])",
        "{{-1, 1, 0}, {1, -1, 0}, {0, 2, -2}, {0, 0, 1}}",
        "[-1  1  0]\n[ 1 -1  0]\n[ 0  2 -2]\n[ 0  0  1]",
        "| -1  1  0 |\n|  1 -1  0 |\n|  0  2 -2 |\n|  0  0  1 |",
        "\\begin{pmatrix}\n-1 & 1 & 0 \\\\\n1 & -1 & 0 \\\\\n0 & 2 & -2 \\\\\n0 & 0 & 1\n\\end{pmatrix}",
        "-1.0e+00 1.0e+00 0.0e+00\n1 -1 0\n0 2 -2\n0 0 1",
        ",0,1,2\n0,-1,1,0\n1,1,-1,0\n2,0,2,-2\n3,0,0,1",
        "   0  1  2\n0 -1  1  0\n1  1 -1  0\n2  0  2 -2\n3  0  0  1",
        "p1: -1 1 0\np2: 1 -1 0\np3: 0 2 -2\np4: 0 0 1",
        "p1,-1,1,0\np2,1,-1,0\np3,0,2,-2\np4,0,0,1",
        "t1 t2 t3\n-1 1 0\n1 -1 0\n0 2 -2\n0 0 1",
    ],
)
def test_spellings_of_one_matrix(text):
    assert read(text) == (MATRIX, NUMBERED)


@pytest.mark.parametrize(
    "text",
    [
        ",go,stop,send\nidle,-1,1,0\nbusy,1,-1,0\nlog,0,2,-2\nout,0,0,1",
        "go,stop,send\nidle,-1,1,\nbusy,1,-1,\nlog,,2,-2\nout,,,1",
        "Report, part 2\n\nP/T,go,stop,send\nidle,-1,1,0\nbusy,1,-1,0\nlog,0,2,-2\nout,0,0,1",
        "Kiln;;;;\n;;;;\n;C;go;stop;send\n;idle;-1;1;\n;busy;1;-1;\n;;;;\n;log;;2;-2\n;out;;;1",
        "\tgo\tstop\tsend\nidle\t-1\t1\nbusy\t1\t-1\nlog\t\t2\t-2\nout\t\t\t1",
        "\t\tgo\tstop\tsend\nidle\t-1\t1\t0\nbusy\t1\t-1\t0\nlog\t\t0\t2\t-2\nout\t\t0\t0\t1",
        "      go stop send\nplace\nidle  -1    1    0\nbusy   1   -1    0\n"
        "log    0    2   -2\nout    0    0    1",
        "go stop send\nidle -1 1 0\nbusy 1 -1 0\nlog 0 2 -2\nout 0 0 1",
        "      go stop send\nidle  -1    1\nbusy   1   -1\nlog         2   -2\nout              1",
        "|  |go|stop|send|\n|--|---|---|---|\n|idle|-1|1|0|\n|busy|1|-1|0|\n|log|0|2|-2|\n|out|0|0|1|",
        "     | go stop send\n-----+------\nidle | -1 1 0\nbusy | 1 -1 0\nlog  | 0 2 -2\nout  | 0 0 1",
        "transition,idle,busy,log,out\ngo,-1,1,0,0\nstop,1,-1,2,0\nsend,0,0,-2,1",
    ],
)
def test_spellings_with_names(text):
    assert read(text) == (MATRIX, NAMED)


@settings(max_examples=40)
@given(
    st.lists(st.lists(st.integers(-2, 2), min_size=3, max_size=3), min_size=2, max_size=4),
    st.sampled_from(",;\t|"),
    st.sampled_from(["0", ""]),
    st.sampled_from(["", "A title\n\n"]),
)
def test_any_named_table(matrix, separator, zero, title):
    lines = [
        ["", "a", "b", "c"],
        *([f"n{n}", *(str(x or zero) for x in row)] for n, row in enumerate(matrix)),
    ]
    if any(map(any, matrix)):
        assert read(title + "\n".join(map(separator.join, lines)), rows="places")[0] == matrix


@settings(max_examples=40)
@given(
    nets(names=st.sampled_from(["p", "1", "-2", "#3", "a b", "a;b", "=1+1", "x,y", 'q"', "[1]", "%", "é"]))
)
def test_the_csv_that_convert_writes_either_way_round(net):
    for transpose in (False, True) if net.transitions else ():
        text, _ = with_warnings(dumps, net, "csv", transpose=transpose)
        assert read(text) == (net.to_numpy().tolist(), (net.places, net.transitions))


def test_rows_may_be_transitions():
    net = loads("-1 1 0\n1 -1 2", rows="transitions")
    assert net.to_numpy().tolist() == [[-1, 1], [1, -1], [0, 2]]
    assert "2 rows for transitions and 3 columns for places" in net.reading
    assert load(SAMPLES / "kiln.mat", rows="transitions").to_numpy().tolist() == [[-1, 1, -1], [1, -1, 1]]


@pytest.mark.parametrize(
    ("text", "matrix", "warning"),
    [
        (",p1,p2\nt1,-1,1\nt2,2,-2", [[-1, 1], [2, -2]], "try --rows transitions"),
        (",a,b,M0\nx,-1,1,1\ny,1,-1,0", [[-1, 1], [1, -1]], "left out the column 'M0' as a marking"),
        (",a,b\nx,-1,1\nTotal,-1,1", [[-1, 1], [-1, 1]], "the row 'Total' was read as a node"),
        ("1 2\n2 -4", [[2, -4]], "for the sizes of a 4ti2 matrix"),
        ("1 2\n2 -4\n0 1", [[1, 2], [2, -4], [0, 1]], "for a row"),
    ],
)
def test_a_guess_gets_a_warning(text, matrix, warning):
    found, _, warned = read(text)
    assert found == matrix and warning in warned


def test_a_long_title_is_no_header():
    assert read("net of the kiln\n1 -1\n-1 1", rows="places")[0] == [[1, -1], [-1, 1]]
    assert read(" a  b  c\n-1  1\n   -1  1")[0] == [[-1, 1, 0], [0, -1, 1]]


def test_two_columns_that_start_with_whole_numbers_are_rows():
    assert read("1 0\n-1 1\n0 -1")[0] == [[1, 0], [-1, 1], [0, -1]]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("1 -1 0\n-1 1\n0 0 1", 2, "the row has 2 cells"),
        ("big bad wolf 1 -1\npig -1 1", 2, "the row has 3 cells"),
        ("x,1\ny,0,1\nz,1,0", 2, "the row has 3 cells"),
        ("place,a,b\nx,1\ny,0,1", 2, "the row has 2 cells"),
        ("place,a,b\nx,1,0.5\ny,0,1", 2, "not a whole number"),
        ("place,a,b\nx,1,l\ny,0,1", 2, "'l' is not a number"),
        ("1,-1,0\n1O,0,1\n0,1,1", 2, "'1O' is not a number"),
        ("place,a,b\nx,1,0\nx,0,1", 3, "two rows are named 'x'"),
        ("place,a,b\nx,1,0\ny,0,1\nSource: a book,,", 4, "has no numbers"),
        ("[1 -1 0; -1 1 0]'", 1, "something follows"),
        ("np.array([[1, -1],\n[0, 1]]).T", 2, "something follows"),
        ("[[1, -1, 0],\n[0, 1, 1]", 2, "never closed"),
        ("[[1 -1 ... 0 1]\n [0 1 ... 1 1]]", 1, "'...' is not a number"),
        ("      a  b  c\nx    1  -1\ny  1 1 1 1", 3, "the row has 5 cells"),
    ],
)
def test_a_fault_is_named_by_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text)
    assert caught.value.line == line


@pytest.mark.parametrize("text", ["hello world", "Dear all,\nthe 2 nets are due on 3 May.", "x = 1; y = 2"])
def test_other_text_is_no_matrix(text):
    with pytest.raises(InputError, match="not recognised"):
        loads(text)


def test_a_search_of_a_folder_takes_no_table():
    assert not any(map(is_net_file, SAMPLES.iterdir()))


def test_a_workbook(tmp_path):
    rows = [
        ["Kiln"],
        [],
        [None, *NAMED[1]],
        *([id, *(x or None for x in row)] for id, row in zip(NAMED[0], MATRIX, strict=True)),
    ]
    assert read(workbook(C=rows)) == (MATRIX, NAMED)
    both = workbook(Pre=[[1, 0], [0, 1]], C=rows)
    assert read(both, net="C") == (MATRIX, NAMED)
    assert "took the first of 2 sheets, 'Pre'" in read(both)[2]
    (tmp_path / "s.xlsx").write_bytes(workbook(A=[["x", "y", "rhs"], [1, -2.5, 3]]))
    assert load_system(tmp_path / "s.xlsx") == System.of([[1, "-2.5"]], [3], names="xy")


def test_a_workbook_that_cannot_be_read(monkeypatch):
    data = workbook(C=[[1, "=-A1"], [0, 1]])
    with pytest.raises(InputError, match="line 1, column 2: the formula has no saved value"):
        loads(data)
    with pytest.raises(InputError, match="the workbook is damaged"):
        loads(data[:-30])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"petri-tss\[excel\]"):
        loads(data)
