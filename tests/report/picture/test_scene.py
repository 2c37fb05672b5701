from dataclasses import replace
from itertools import combinations

import pytest

from petri_tss.examples import load_example
from petri_tss.net.builder import NetBuilder
from petri_tss.net.views import arcs
from petri_tss.report.nodes import place, transition
from petri_tss.report.picture.arrows import outline, radius
from petri_tss.report.picture.geometry import samples
from petri_tss.report.picture.scene import compose
from tests.net.sketches import random_sketch, sketch
from tests.report.samples import forks, philosophers


def overlaps(scene):
    boxes = [outline(*placed) for placed in scene.positions.items()]
    boxes += [label.box for label in scene.names.values()]
    return [pair for pair in combinations(boxes, 2) if pair[0].overlaps(pair[1])]


@pytest.mark.parametrize("seed", range(40))
def test_an_automatic_layout_has_every_arc_and_no_overlap(seed):
    net = random_sketch(seed)
    scene = compose(net)
    drawn = [(a.link.kind, a.link.pair[0].number, a.link.pair[1].number, a.link.weight) for a in scene.arrows]
    assert sorted(drawn) == sorted(arcs(net))
    assert not overlaps(scene)
    for arrow in scene.arrows:
        for node, point in ((arrow.link.source, arrow.curve[0]), (arrow.link.target, arrow.head[0])):
            assert abs(point - scene.positions[node]) < 1.5 * radius(node) + 1


def test_a_process_is_drawn_from_start_to_end():
    scene = compose(sketch("a > b c; b > d; c > e; e > f; d f > g", a=1))
    steps = [scene.positions[a.link.target] - scene.positions[a.link.source] for a in scene.arrows]
    assert all(step.real > 0 for step in steps) or all(step.imag > 0 for step in steps)


@pytest.mark.parametrize("unit", [0.001, 1, 500])
def test_own_coordinates_keep_their_shape_in_any_unit(unit):
    net = load_example("protocol3")
    scaled = {
        field: {index: (x * unit, y * unit) for index, (x, y) in getattr(net, field).items()}
        for field in ("place_positions", "transition_positions")
    }
    scene = compose(replace(net, **scaled))
    given = scene.diagram.positions()
    first, *others = given
    ratios = [(scene.positions[n] - scene.positions[first]) / (given[n] - given[first]) for n in others]
    assert ratios == pytest.approx([abs(ratios[0])] * len(others))
    assert not overlaps(scene)


@pytest.mark.parametrize("position", [None, (400, 260), (401, 260), (float("nan"), 0), (1e300, 0)])
def test_one_bad_position_does_not_cost_the_layout(position):
    net = load_example("protocol3")
    positions = {index: at for index, at in (net.place_positions | {0: position}).items() if at}
    scene = compose(replace(net, place_positions=positions))
    assert not scene.automatic
    assert not overlaps(scene)


def test_nodes_that_all_share_a_position_are_laid_out_afresh():
    net = load_example("mutex")
    scene = compose(replace(net, place_positions=dict.fromkeys(net.place_positions, (0, 0))))
    assert scene.automatic
    assert not overlaps(scene)


def test_the_automatic_layout_can_be_asked_for():
    net = load_example("protocol3")
    bare = replace(net, place_positions={}, transition_positions={})
    assert compose(net, "auto").positions == compose(bare).positions != compose(net).positions


@pytest.mark.parametrize(
    "bends",
    [
        [(0, 200), (300, 200)],
        [(300, 200), (0, 200)],
        [(0, 0), (0, 200), (0, 200), (300, 200), (300, 0)],
    ],
    ids=["plain", "listed backwards", "with its ends"],
)
def test_an_arc_follows_its_bends(bends):
    net = replace(
        sketch("a > b", a=1),
        place_positions={0: (0, 0), 1: (400, 0)},
        transition_positions={0: (300, 0)},
        bends={("input", 0, 0): tuple(bends)},
    )
    scene = compose(net)
    unit = (scene.positions[transition(0)] - scene.positions[place(0)]) / 300
    way = [(point - scene.positions[place(0)]) / unit for point in samples(scene.arrows[0].curve, 2)]
    for corner in (200j, 300 + 200j):
        assert min(abs(point - corner) for point in way) < 6
    assert all(min(abs(p.real), abs(p.imag - 200), abs(p.real - 300)) < 6 for p in way)
    assert scene.extent().height > 200 * abs(unit)


@pytest.mark.parametrize("net", [philosophers(30), forks(100)], ids=["philosophers", "forks"])
def test_a_large_layout_is_whole_and_keeps_arcs_short(net):
    scene = compose(net)
    assert len(scene.positions) == len(net.places) + len(net.transitions)
    assert len(scene.arrows) == net.arc_count
    assert not overlaps(scene)
    assert max(abs(arrow.curve[-1] - arrow.curve[0]) for arrow in scene.arrows) < scene.extent().width / 4


def test_many_nodes_with_no_arcs_are_kept_apart():
    builder = NetBuilder()
    for index in range(210):
        builder.place(f"p{index}")
    assert not overlaps(compose(builder.build()))


def test_an_excerpt_surrounds_its_focus_and_marks_where_it_is_cut():
    net = forks(1000)
    diagram = compose(net, focus=[150, 151]).diagram
    assert {transition(150), transition(151)} <= set(diagram.nodes)
    drawn = {link.pair for link in diagram.links}
    real = {(place(arc.place), transition(arc.transition)) for arc in arcs(net)}
    assert drawn <= real
    assert diagram.cut == {node for pair in real - drawn for node in pair} & set(diagram.nodes) != set()
