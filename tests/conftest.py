from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public cases and benchmarks beside the checkout."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("the public cases are not beside this checkout, in ../shared")
    return SHARED
