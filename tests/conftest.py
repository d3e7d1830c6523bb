import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

# Tests run side by side, and threaded linear algebra on small arrays only slows them.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Tests read English, whatever the developer's locale.
os.environ["LANGUAGE"] = "en"

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")

# These begin first, so that no worker is left alone with one of them at the end.
SLOW = (
    "console/test_snapshots.py",
    "analytics/rooms/test_recordings.py",
    "soak",
    "release/test_surface.py",
    "collector/core/test_described_replies.py",
    "collector/core/test_process_faults.py",
    "analytics/people/test_estimate.py",
    "sim/advice/test_advice.py",
    "sim/forecast/test_backtest.py",
    "sim/twin/test_twin.py",
    "release/test_stored.py",
    "release/test_old_programs.py",
)


def pytest_configure(config):
    """A deprecation is also an error in collectors, job workers and receivers that run as processes."""
    os.environ["PYTHONWARNINGS"] = ",".join(config.getini("filterwarnings"))


def pytest_collection_modifyitems(items):
    places = {Path(__file__).parent / name: place for place, name in enumerate(SLOW)}
    items.sort(key=lambda item: places.get(item.path, places.get(item.path.parent, len(places))))
    # What is loaded by now stays to the end, so the garbage collector need not walk it again and again.
    gc.freeze()


@pytest.fixture(scope="session")
def data():
    """The folder of real and synthetic recordings, which may not be redistributed with the project."""
    folder = Path(os.environ.get("GALLERIA_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        reason = f"no recordings at {folder}; name their folder in GALLERIA_DATA"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keeps every test away from the developer's own settings and data."""
    home = tmp_path_factory.mktemp("home")
    for kind in ("CONFIG", "DATA", "STATE", "CACHE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
