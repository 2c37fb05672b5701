"""The one door to the C++ kernels. Each has a Python twin that runs where no compiler was found."""

import os
from importlib import import_module
from typing import Any


def kernel(name: str) -> Any | None:
    """The compiled module built from the folder `name`; None if absent or if PETRI_TSS_ENGINE=python."""
    if os.environ.get("PETRI_TSS_ENGINE") == "python":
        return None
    try:
        return import_module(f"{__name__}._{name}")
    except ImportError:
        return None
