import json

import pytest
from click.testing import CliRunner

from galleria_collector.store import Store
from galleria_console.cli import main
from tests.support.collector import NOON, SMALL_PLAN, SMALL_PLAN_TEXT, running_collector


@pytest.fixture
async def museum(tmp_path):
    async with running_collector(tmp_path / "data") as harness:
        yield harness


@pytest.fixture
def store(tmp_path):
    with Store.open(tmp_path / "data", write=True) as opened:
        opened.plans.adopt(SMALL_PLAN, NOON - 86_400)
        yield opened


@pytest.fixture
def plan_file(tmp_path):
    path = tmp_path / "plan.toml"
    path.write_text(SMALL_PLAN_TEXT)
    return path


@pytest.fixture
def galleria():
    """Runs a command. Gives its output, parsed if it is --json, or with `fails` its message."""

    def run(*arguments, fails=False):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert (result.exit_code != 0) == fails, result.output
        if fails:
            return result.stderr
        return json.loads(result.stdout) if "--json" in arguments else result.stdout

    return run
