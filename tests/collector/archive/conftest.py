import pytest

from galleria_collector.store import space
from galleria_collector.store.archive import moving
from tests.collector.core.conftest import galleria, museum, plan_file, store  # noqa: F401


@pytest.fixture
def small_groups(monkeypatch):
    """So that a few hundred rows cross every boundary that millions would."""
    monkeypatch.setattr(moving, "ROWS_A_GROUP", 50)
    monkeypatch.setattr(moving, "ROWS_A_TRANSACTION", 70)


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    for module in (moving, space):
        monkeypatch.setattr(module, "make_way", lambda: None)
