import pytest

from tests.collector.core.conftest import galleria  # noqa: F401
from tests.support.collector import running_collector


@pytest.fixture
async def museum(tmp_path):
    async with running_collector(tmp_path / "data") as harness:
        yield harness
