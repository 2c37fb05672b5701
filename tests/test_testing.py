import shutil

import pytest

from petri_tss.errors import InputError
from petri_tss.formats.loading import load
from petri_tss.testing import assert_fails, assert_holds


def test_a_failure_shows_its_trace_and_leaves_out_what_holds(nets):
    with pytest.raises(AssertionError, match=r"(?s)^safe: fails\n.*trace: t2") as caught:
        assert_holds(nets / "protocol3.pnml", "live", "safe")
    assert "live" not in str(caught.value)


def test_assert_fails_wants_every_property_to_fail(nets):
    net = load(nets / "protocol3.pnml")
    assert assert_fails(net, "safe", "bounded")["bounded"].loop == ("t2",)
    with pytest.raises(AssertionError, match="live: holds"):
        assert_fails(net, "safe", "live")


@pytest.mark.parametrize("assertion", [assert_holds, assert_fails])
def test_unknown_passes_neither(nets, assertion):
    with pytest.raises(AssertionError, match="live: unknown"):
        assertion(nets / "protocol3.pnml", "live", timeout=1e-9)


def test_the_file_beside_is_the_default_and_no_property_is_an_error(nets, tmp_path):
    path = shutil.copy(nets / "protocol3.pnml", tmp_path)
    (tmp_path / "protocol3.props").write_text("live\n")
    assert [verdict.property for verdict in assert_holds(path)] == ["live"]
    with pytest.raises(InputError, match="no property"):
        assert_holds(load(path))
