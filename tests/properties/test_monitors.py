from itertools import product

from petri_tss.net.firing import successor
from petri_tss.properties.monitors import Monitored, probe_of_marking, probe_of_transition, probing, watching
from tests.net.sketches import random_sketch, sketch


def test_a_probe_is_enabled_just_when_what_it_stands_for_is():
    for net in [net for net in map(random_sketch, range(150)) if len(net.places) <= 4]:
        probes = {id: probe_of_transition(net, t) for t, id in enumerate(net.transitions)}
        model, event = probing(Monitored(net, net), probes | {"start": probe_of_marking(net.marking)})
        for marking in product(range(4), repeat=len(net.places)):
            enabled = [successor(net, marking, t) is not None for t in range(len(net.transitions))]
            expected = [marking if truth else None for truth in (*enabled, marking == net.marking)]
            assert [successor(model.net, marking, probe) for probe in event] == expected


def test_the_ids_that_saved_evidence_uses():
    model = watching(sketch("[idle] > b; b > [idle]"), (0,), (1,), "t1")
    assert model.net.places[2:] == ("[idle]'", "[waiting]")
    assert (model.net.transitions[2:], model.origins) == (("[watched t0]",), (0, 1, 0))
