import os
from pathlib import Path

import pytest

# As the commands do. The tests run side by side, and BLAS's threads would fight them for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public cases and benchmarks beside the checkout."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("the public cases are not beside this checkout, in ../shared")
    return SHARED
