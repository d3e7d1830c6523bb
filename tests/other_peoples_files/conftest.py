import pytest

from tests.other_peoples_files.museum import Museum


@pytest.fixture
def museum(tmp_path):
    return Museum(tmp_path)
