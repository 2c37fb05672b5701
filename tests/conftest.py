import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def nets():
    return ROOT / "nets"


@pytest.fixture(scope="session")
def shared():
    """The reference data beside the checkout, which is other people's work and not part of it."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the reference data is not beside the checkout")
    return folder


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in an empty folder."""

    def run(*arguments, **options):
        options = {"cwd": tmp_path, "encoding": "utf-8", "timeout": 120} | options
        command = [sys.executable, "-m", "petri_tss", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, **options)

    return run
