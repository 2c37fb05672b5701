import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from petri_tss.budget import Budget
from petri_tss.checker.results import Verdict
from petri_tss.errors import InputError, PetriTssWarning
from petri_tss.examples import load_example
from petri_tss.formats.loading import load
from petri_tss.invariants.compute import find_invariants
from petri_tss.invariants.results import Invariants
from petri_tss.net.builder import NetBuilder
from petri_tss.report.rendering import FORMATS, Report, build_report, render
from petri_tss.wording import printable
from tests.report.samples import (
    ODD_NAMES,
    drawn_afresh,
    forks,
    odd_report,
    philosophers,
    protocol_report,
    reported,
)

SHOWN_NAMES = {printable(name) for name in ODD_NAMES}
pytestmark = pytest.mark.filterwarnings("ignore:no installed font")


def program(name):
    return shutil.which(name) or pytest.skip(f"there is no {name} on PATH")


def svg_texts(svg):
    return {"".join(text.itertext()) for text in ElementTree.fromstring(svg).findall(".//{*}text")}


def test_every_format_has_the_same_bytes_in_another_process(tmp_path):
    script = "import sys, tests.report.samples as s; [s.drawn_afresh().save(name) for name in sys.argv[1:]]"
    files = [tmp_path / f"report.{format}" for format in FORMATS]
    settings = {"PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "7", "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", script, *files], env=os.environ | settings, check=True)
    for format, file in zip(FORMATS, files, strict=True):
        here = drawn_afresh().render(format)
        assert file.read_bytes() == (here if isinstance(here, bytes) else here.encode()), format


def test_a_large_layout_has_the_same_bytes_in_another_process(tmp_path):
    script = "import sys, tests.report.samples as s; s.Report(s.philosophers(40)).save(sys.argv[1])"
    settings = {"PYTHONHASHSEED": "7", "OMP_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.svg"], env=os.environ | settings, check=True)
    assert (tmp_path / "a.svg").read_text(encoding="utf-8") == Report(philosophers(40)).render("svg")


def test_markdown_has_the_conclusions_and_the_tables():
    lines = protocol_report().render("markdown").splitlines()
    assert {
        "- **P-invariants: 2.** 4 of 7 places covered. Not covered: C, D, E.",
        "- **Properties: 1 holds, 2 fail, 1 unknown, 1 value.**",
        "| \\#1 | A + B = 1 | 2 | 1 |",
        "| \\#2 |  |  |  |  |  | 1 | 1 |",
        "| C | 1 | none found |",
        "| A | 1 |  | -1 |  |  |  |  |  |  |  |  |",
        "  - Counterexample: t5; then for ever t2",
    } <= set(lines)


def test_odd_names_stay_text_in_markdown():
    tokens = (
        MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(odd_report().render("markdown"))
    )
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} == {"text", "strong_open", "strong_close"}
    assert {child.content for child in inline} >= SHOWN_NAMES
    assert "html_block" not in {token.type for token in tokens}


def test_odd_names_are_escaped_in_latex():
    tex = odd_report().render("latex")
    assert r"\$x\_1\$ 50\% \#2 & 0 & 1 \tabularnewline" in tex
    assert r"a\textbar{}b \& c\textbackslash{}d & 0 & 1 \tabularnewline" in tex
    assert r"Größe $\lambda$ \netchar{4E2D}{中}" in tex


def test_latex_compiles_with_no_package(tmp_path):
    for name, report in (("odd", odd_report()), ("plain", protocol_report()), ("long", reported(forks(7)))):
        report.save(tmp_path / f"{name}.tex")
    paper = r"\documentclass{article}\begin{document}\input{odd}\input{plain}\input{long}\end{document}"
    command = [program("pdflatex"), "-halt-on-error", "-no-shell-escape", paper]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert result.returncode == 0, result.stdout
    assert "Overfull \\vbox" not in result.stdout


def test_odd_names_stay_text_in_figures():
    report = odd_report()
    assert svg_texts(report.render("svg")) >= SHOWN_NAMES
    assert svg_texts(report.render("svg", figure="cover")) >= SHOWN_NAMES
    assert report.render("png").startswith(b"\x89PNG")
    assert report.render("pdf", figure="cover").startswith(b"%PDF")


def test_graphviz_reads_odd_names_back():
    dot = odd_report().render("dot")
    drawn = subprocess.run([program("dot"), "-Tsvg"], input=dot.encode(), capture_output=True, check=True)
    assert svg_texts(drawn.stdout) >= SHOWN_NAMES


@pytest.mark.parametrize(("places", "transitions"), [(0, 0), (1, 0), (0, 1)])
def test_nets_with_next_to_nothing(places, transitions):
    builder = NetBuilder("")
    for _ in range(places):
        builder.place("p", 10**400)
    for _ in range(transitions):
        builder.transition("t")
    report = reported(builder.build())
    documents = {format: report.render(format) for format in FORMATS}
    assert documents["html"].count('class="node ') == places + transitions
    assert ("1.0e400" in svg_texts(documents["svg"])) == bool(places)


def test_only_the_parts_given_are_shown():
    report = protocol_report()

    def sections(**parts):
        return re.findall(r'<section id="([^"]+)"', render("html", net=report.net, **parts))

    assert sections(verdicts=report.verdicts) == ["conclusions", "verdicts"]
    assert sections(invariants=replace(report.invariants, t=None)) == [
        "conclusions",
        "p-invariants",
        "cover",
        "incidence",
    ]


def test_a_partial_set_is_not_passed_off_as_whole():
    net = load_example("protocol3")
    found = replace(find_invariants(net).p, status="partial", count=None, uncovered=None, stopped_by="memory")
    text = render("markdown", net=net, invariants=Invariants(net, found, None))
    assert "**P-invariants: at least 2.** The cover of the places is not known." in text
    assert "partial: the memory limit was reached" in text


def test_modular_invariants_show_their_modulus_and_claim_no_bound():
    net = load_example("protocol3")
    text = render("markdown", net=net, invariants=find_invariants(net, kind="p", over="Z/2"))
    assert "A + B = 1 (mod 2)" in text
    assert "bounded" not in text


def test_a_spent_budget_still_gives_a_page():
    budget = Budget()
    budget.cancel()
    report = build_report(forks(30), "live", budget=budget)
    assert report.verdicts.verdict == "unknown"
    assert '<span class="badge unknown">' in report.render()


def test_long_names_and_many_long_traces_keep_the_page_small():
    net = forks(1500, prefix="n" * 150)
    verdicts = [Verdict(f"{i}", "holds", "search", "x" * 9999, trace=net.transitions[1:]) for i in range(250)]
    verdicts.append(Verdict("the last", "fails", "search", "It fails."))
    page = Report(net, find_invariants(net, limit=30), reported(forks(1), *verdicts).verdicts).render()
    assert len(page.encode()) < 5_000_000
    assert "200 of the 251 properties are listed" in page
    assert "the last" in page
    assert json.loads(re.search(r'id="report-data">(.*?)</script>', page)[1])["runs"]


def test_a_page_gives_up_rows_to_stay_small():
    net = forks(60, prefix="語" * 60)
    page = Report(net, find_invariants(net, limit=300)).render()
    assert len(page.encode()) < 5_000_000
    assert page.count('class="node ') == 180


def test_a_contest_net_of_thousands_of_nodes(shared):
    net = load(shared / "contest/nets/Philosophers-PT-001000.pnml.gz")
    page = Report(net, find_invariants(net, limit=1000)).render()
    assert len(page.encode()) < 5_000_000
    assert "The table lists 300 of 2,000 P-invariants." in page


def test_a_figure_that_is_an_excerpt_says_so():
    with pytest.warns(PetriTssWarning, match="excerpt"):
        svg = Report(forks(1000)).render("svg")
    assert any("of 2,000 places" in text for text in svg_texts(svg))
    assert Report(forks(1000)).render("dot").count("->") == 4000


@pytest.mark.parametrize(
    ("format", "figure", "message"),
    [
        ("htlm", "net", "did you mean 'html'"),
        ("svg", "map", "net or cover"),
        ("dot", "cover", "svg, png or pdf"),
        ("svg", "cover", "no invariant"),
    ],
)
def test_bad_requests(format, figure, message):
    with pytest.raises(InputError, match=message):
        Report(forks(2)).render(format, figure=figure)


def test_nets_and_results_show_themselves_in_a_notebook():
    report = odd_report()
    for shown, mark in (
        (report.net, "<svg"),
        (report.invariants, "<table"),
        (report.verdicts, "Counterexample"),
        (report, "<iframe"),
    ):
        html = shown._repr_html_()
        assert mark in html
        assert not re.search("<script|</script|<b id", html)
