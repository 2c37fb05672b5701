import pytest

from petri_tss import native


@pytest.fixture
def kernel():
    return native.kernel("rays") or pytest.skip("the C++ kernel is not built")


@pytest.fixture(params=["native", "python"])
def engine(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setenv("PETRI_TSS_ENGINE", "python")
    else:
        request.getfixturevalue("kernel")
