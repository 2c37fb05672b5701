"""Drives the page in Chromium."""

import csv
import re
from dataclasses import replace

import pytest

from petri_tss import from_matrix
from petri_tss.checker.results import Verdict
from petri_tss.examples import examples, load_example
from petri_tss.formats.loading import load
from petri_tss.report.nodes import drawing
from petri_tss.report.rendering import Report, build_report
from petri_tss.wording import printable
from tests.report.samples import ODD_NAMES, forks, odd_report, philosophers, protocol_report, reported

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}


@pytest.fixture(scope="module")
def protocol():
    return protocol_report().render()


def lit(page):
    return set(page.locator(".node.lit .name").all_text_contents())


def equations(page, side):
    return page.locator(f"#{side}-invariants .equations td.text:visible").all_text_contents()


def node(page, name):
    return page.locator(".node").filter(has=page.get_by_text(name, exact=True)).locator(".shape")


def marking(page):
    """The tokens as the picture shows them."""
    return page.locator(".node.place").evaluate_all("""(places) => Object.fromEntries(places.map((place) => [
        place.querySelector('.name').textContent,
        Number(place.querySelector('.count').textContent)
            || place.querySelector('.dots').getAttribute('d').split('M').length - 1,
    ]).filter(([, tokens]) => tokens))""")


def downloaded(page, section):
    with page.expect_download() as download:
        page.locator(f"#{section} .download:visible").first.click()
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def fits_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")


def readable(page):
    """The lit nodes that lie whole in the frame and the window, with names of at least 10 pixels."""
    return set(
        page.evaluate("""() => [...document.querySelectorAll('.node.lit')].filter((node) => {
        const [name, frame] = [node.querySelector('.name'), document.getElementById('canvas')];
        const [box, edge] = [node, frame].map((part) => part.getBoundingClientRect());
        const pixels = parseFloat(getComputedStyle(name).fontSize) * name.getScreenCTM().a;
        return pixels >= 10 && name.checkVisibility({ visibilityProperty: true })
            && box.left >= edge.left && box.right <= edge.right
            && box.top >= Math.max(0, edge.top) && box.bottom <= Math.min(innerHeight, edge.bottom);
    }).map((node) => node.querySelector('title').textContent.replace(/^(place|transition) /, ''))""")
    )


def pick(page, side, index):
    page.locator(f"#{side}-invariants table:visible tbody th").nth(index).click()


def test_the_first_screen_has_the_conclusions(visit, protocol):
    page = visit(protocol)
    expect(page.locator(".sizes")).to_have_text("7 places · 11 transitions · 33 arcs · 3 tokens")
    expect(page.locator(".card .count")).to_have_text(["2", "9"])
    expect(page.locator("p.uncovered")).to_have_text("Not covered: C, D, E")
    expect(page.locator(".answers li")).to_have_text(
        ["holds live", "fails safe", "fails bounded", "value bound of A + B = 1", "unknown reversible"]
    )
    expect(page.locator(".answers li").last).to_be_in_viewport()
    expect(page.locator(".omissions")).to_have_count(0)


def test_picking_an_invariant_lights_up_its_nodes(visit, protocol):
    page = visit(protocol)
    page.get_by_role("cell", name="F + G = 1").click()
    assert lit(page) == {"F", "G"}
    row = page.get_by_role("cell", name="t1 + t3 + t10 + t11", exact=True)
    row.click()
    assert lit(page) == {"t1", "t3", "t10", "t11"}
    expect(page.locator("#canvas")).to_be_in_viewport(ratio=1)
    row.click()
    assert lit(page) == set()


def test_picking_a_node_filters_the_tables(visit, protocol):
    page = visit(protocol)
    node(page, "t10").click()
    assert set(equations(page, "t")) == {"t1 + t3 + t10 + t11", "t2 + t4 + 2*t6 + t10 + t11"}
    expect(page.locator("#incidence tbody th:visible")).to_have_text(["C", "D", "F", "G"])
    node(page, "A").click()
    assert (equations(page, "p"), len(equations(page, "t"))) == (["A + B = 1"], 9)
    expect(page.locator("#bounds tbody tr:visible")).to_have_count(1)
    page.keyboard.press("Escape")
    assert len(equations(page, "p")) == 2


@pytest.mark.parametrize(("text", "rows"), [("t1", 4), ("T1", 5), ("nothing", 0)])
def test_a_whole_name_filters_alone_and_other_text_by_part(visit, protocol, text, rows):
    page = visit(protocol)
    page.locator("#filter").fill(text)
    assert len(equations(page, "t")) == rows
    expect(page.locator("#t-invariants .matches")).to_contain_text(f"{rows} of 9 rows")


def test_sorting_goes_both_ways_and_is_exact(visit):
    big = 2**70
    net = replace(forks(2), marking=(big + 1, 9, big, 10))
    page = visit(reported(net).render())
    page.get_by_role("button", name="Initial tokens").click()
    expect(page.locator("#bounds tbody th")).to_have_text(["b0", "b1", "a1", "a0"])
    page.get_by_role("button", name="Initial tokens").click()
    expect(page.locator("#bounds tbody th")).to_have_text(["a0", "a1", "b1", "b0"])


def test_the_matrix_view_and_its_download(visit, protocol):
    page = visit(protocol)
    page.locator("#p-invariants").get_by_role("button", name="Matrix").click()
    assert equations(page, "p") == []
    page.locator("#p-invariants .matrix").get_by_role("button", name="#1").click()
    assert lit(page) == {"A", "B"}
    assert downloaded(page, "p-invariants") == [["No.", *"ABCDEFG"], ["#1", *"1100000"], ["#2", *"0000011"]]


def test_stepping_through_a_trace(visit, protocol):
    page = visit(protocol)
    page.locator("#verdict-2").get_by_role("button", name="Step through").click()
    markings = [
        {"A": 1, "C": 1, "G": 1},
        {"A": 1, "C": 2, "G": 1},
        dict.fromkeys("ACDF", 1),
        dict.fromkeys("BCEF", 1),
    ]
    for expected, fired in zip(markings, [set(), {"t2"}, {"t10"}, {"t3"}], strict=True):
        assert (marking(page), lit(page)) == (expected, fired)
        page.keyboard.press("Enter")
    expect(page.locator("#status")).to_have_text("Step 3 of 3 t3 fires: A 1 → 0, B 0 → 1, D 1 → 0, E 0 → 1")
    page.get_by_role("button", name="Back").click()
    assert marking(page) == markings[2]
    page.get_by_role("button", name="Clear").click()
    assert marking(page) == markings[0]


def test_a_loop_goes_round_and_tokens_travel(visit, protocol):
    page = visit(protocol, reduced_motion="no-preference")
    page.locator("#verdict-3").get_by_role("button", name="Step through").click()
    assert (
        page.evaluate("document.getElementById('step-next').click() ?? document.getAnimations().length") == 1
    )
    for _ in range(3):
        page.get_by_role("button", name="Next").click()
    expect(page.locator("#status")).to_contain_text("round 3 of the loop")
    expect(page.locator(".moving")).to_have_count(0)
    assert marking(page) == {"A": 1, "C": 3, "G": 1}


def test_the_keyboard_alone_picks_nodes_and_invariants(visit, protocol):
    page = visit(protocol)
    page.locator("#full-screen").focus()
    for key in ("Tab", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    assert lit(page) == {"B"}
    for key in ("Escape", *["Tab"] * 5, "ArrowDown", "Space"):
        page.keyboard.press(key)
    assert lit(page) == {"F", "G"}


def test_zooming_keeps_the_page_in_shape(visit, protocol):
    page = visit(protocol)
    fitted = node(page, "D").bounding_box()["width"]
    page.get_by_role("button", name="Zoom in").click()
    assert node(page, "D").bounding_box()["width"] == pytest.approx(1.5 * fitted, rel=0.03)
    assert fits_sideways(page)
    page.get_by_role("button", name="Fit").click()
    assert node(page, "D").bounding_box()["width"] == pytest.approx(fitted)


def test_odd_names_stay_text(visit):
    page = visit(odd_report().render())
    names = [printable(name) for name in ODD_NAMES]
    assert page.locator("#bounds tbody th").all_text_contents() == names
    assert page.locator(".node.place .name").all_text_contents() == names
    assert set(names) <= set(page.locator(".chart text").all_text_contents())
    assert page.title().startswith(names[0])
    for name in names:
        page.locator("#filter").fill(name)
        assert lit(page) == {name}
    page.locator(".step").last.click()
    expect(page.locator("#status")).to_contain_text(f"{names[-1]}! fires: “{names[0]}” 0 → 1")
    expect(page.locator("#x")).to_have_count(0)
    assert [row[0] for row in downloaded(page, "bounds")[1:]] == [re.sub("^=", "'=", name) for name in names]


def test_the_tables_read_without_javascript(visit, protocol):
    page = visit(protocol, java_script_enabled=False)
    assert equations(page, "p") == ["A + B = 1", "F + G = 1"]
    expect(page.locator("table:visible")).to_have_count(6)
    expect(page.locator("button:visible, input:visible")).to_have_count(0)
    assert downloaded(page, "p-invariants")[1] == ["#1", "A + B = 1", "2", "1"]


def test_dark_screens_get_a_dark_page_and_paper_a_light_one(visit, protocol):
    page = visit(protocol, color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(16, 20, 26)")
    page.emulate_media(media="print")
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")
    expect(page.locator("table:visible")).to_have_count(6)
    expect(page.locator(".toolbar")).to_be_hidden()


def test_on_a_phone_the_picture_follows_what_is_picked(visit, protocol):
    page = visit(protocol, **PHONE)
    assert fits_sideways(page)
    page.locator("#verdict-2").get_by_role("button", name="Step through").tap()
    expect(page.locator("#canvas")).to_be_in_viewport(ratio=1)


def test_a_large_net_says_what_it_left_out(visit):
    net = forks(900, prefix="a_rather_long_name_")
    trace = tuple((net.transitions * 4)[1:1000])
    report = reported(net, Verdict("never", "fails", "search", "A run.", trace=trace))
    page = visit(report.render(), **PHONE)
    assert fits_sideways(page)
    expect(page.locator(".exact span")).to_have_text(f"{2**900:,}")
    expect(page.locator(".factored")).to_contain_text("(a_rather_long_name_a0 | a_rather_long_name_b0) + ")
    expect(page.locator("figcaption")).to_contain_text(re.compile(r"excerpt: \d+ of 1,800 places"))
    expect(page.locator(".steps")).to_contain_text("and 199 more")
    page.locator(".step").nth(200).click()
    expect(page.locator("#status")).to_contain_text("a_rather_long_name_t201 fires")
    assert lit(page) == {"a_rather_long_name_t201"}


@pytest.mark.parametrize(("seats", "screen"), [(40, PHONE), (200, {}), (300, {})])
def test_what_is_picked_in_a_large_net_can_be_read(visit, seats, screen):
    net = philosophers(seats)
    trace = tuple(f"left_{seat}" for seat in (0, seats // 2, seats // 4))
    report = reported(net, Verdict("never", "fails", "search", "A run.", trace=trace))
    page = visit(report.render(), **screen)
    if seats <= 200:
        expect(page.locator(".node")).to_have_count(10 * seats)
        expect(page.locator(".name").first).to_be_hidden()
    for found in report.invariants.sides:
        pick(page, found.side, 30)
        assert readable(page) == set(found.invariants[30].weights)
    page.locator(".run button").click()
    for step in trace:
        page.locator("#step-next").click()
        assert readable(page) == {step}
    tokens = page.locator("svg:not(.behind) .place", has_text=re.compile(f"has_left_{seats // 4}$"))
    expect(tokens.locator(".dots")).to_have_attribute("d", re.compile("M"))
    page.locator("#filter").fill("eat_7")
    assert readable(page) == {"eat_7"}


def test_an_invariant_that_spans_the_net_is_drawn_alone(visit):
    report = reported(forks(134))
    page = visit(report.render())
    pick(page, "p", 2)
    names = set(report.invariants.p.invariants[2].weights)
    assert readable(page) == names
    expect(page.locator(".part .arc")).to_have_count(2 * 134)
    page.locator("#alone").click()
    expect(page.locator(".part")).to_have_count(0)
    assert lit(page) == names


def test_a_business_process_of_400_nodes(visit, shared):
    report = build_report(load(shared / "contest/nets/IBM5964-PT-none.pnml.gz"), "deadlock-free")
    page = visit(report.render())
    expect(page.locator(".node")).to_have_count(402)
    rows = page.locator("#p-invariants td.text").all_inner_texts()
    assert len(set(rows)) == len(rows) > 100
    pick(page, "p", 5)
    assert readable(page) == set(report.invariants.p.invariants[5].weights)
    page.locator(".run button").click()
    for step in report.verdicts[0].trace[:4]:
        page.locator("#step-next").click()
        assert readable(page) == {step}


def test_a_row_opens_to_its_whole_equation(visit):
    report = reported(forks(20, prefix="a_long_name_"))
    page = visit(report.render())
    cell = page.locator("#p-invariants td.text").nth(1)
    assert cell.inner_text().count("a_long_name_") == 2
    pick(page, "p", 1)
    assert cell.inner_text() == " + ".join(report.invariants.p.invariants[1].weights) + " = 1"


def test_a_coloured_net_is_drawn_folded(visit):
    net = load_example("two-phase-commit")
    report = build_report(net, "never votes >= 2")
    page = visit(report.render())
    drawn = net.folding.net
    assert page.locator(".node .name").all_text_contents() == [*drawn.place_names, *drawn.transition_names]
    pick(page, "p", 0)
    example = page.locator("#p-invariants .forms td.text").first.inner_text()
    assert lit(page) == {term.partition("(")[0] for term in example.partition(" = ")[0].split(" + ")}
    binding = report.verdicts.step_names(report.verdicts[0].trace)[-1]
    page.locator(".step").last.click()
    expect(page.locator("#status")).to_contain_text(f"{binding} fires")
    assert lit(page) == {binding.partition("(")[0]} != {binding}
    assert marking(page)["votes"] == 2


def test_a_reaction_can_be_played_backward(visit):
    net = replace(from_matrix([[-1], [1]], [True], places="ab", transitions="r"), why_no_marking=None)
    page = visit(build_report(replace(net, marking=(0, 1)), "never a >= 1").render())
    page.locator(".step").click()
    expect(page.locator("#status")).to_contain_text("r(backward) fires")
    assert (lit(page), marking(page)) == ({"r"}, {"a": 1})


@pytest.mark.parametrize("coordinates", [True, False])
def test_nothing_overlaps_in_the_bundled_nets(visit, coordinates):
    nets = [drawing(load_example(name)) for name in examples()]
    if not coordinates:
        nets = [replace(net, place_positions={}, transition_positions={}) for net in nets]
    page = visit("".join(Report(net).render("svg") for net in nets))
    overlaps = page.evaluate("""() => {
        const parts = [...document.querySelectorAll('.shape, .name, .weight')];
        const boxes = parts.map((part) => part.getBoundingClientRect());
        return boxes.flatMap((a, i) => boxes.slice(0, i)
            .filter((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
            .map(() => parts[i].parentNode.textContent));
    }""")
    expect(page.locator(".shape")).to_have_count(sum(len(net.places + net.transitions) for net in nets))
    assert overlaps == []
