"""The stopwatch behind the published figures."""

import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks need Linux")

MEBIBYTE = 1 << 20


def test_peak_memory_is_the_commands_own(tmp_path):
    from benchmarks.tools import timed

    ballast = b"x" * (200 * MEBIBYTE)
    idle, busy = (
        timed([sys.executable, "-c", f"b'x' * {size}"], tmp_path / "log", 60) for size in (0, len(ballast))
    )
    assert idle.status == busy.status == 0
    assert idle.peak_bytes < len(ballast) < busy.peak_bytes
