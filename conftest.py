"""Settings shared by the unit tests and by nbval."""

import os
from pathlib import Path

import pytest

# Tests run in parallel processes; threads inside each would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Notebooks store text only. These outputs repeat that text, or are pictures.
UNSTORED_OUTPUTS = ("text/html", "text/markdown", "image/svg+xml", "application/x.lifecycle+json")


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += UNSTORED_OUTPUTS


@pytest.fixture(scope="session")
def shared():
    """The folder of publishers' data, which the project may not ship."""
    folder = Path(__file__).resolve().parents[1] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the publishers' data files are not beside the checkout")
    return folder
