import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from galleria_console.cli import main
from galleria_floorplans import load_plan, parse_plan


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(*arguments):
    return CliRunner().invoke(main, ["plan", *arguments], catch_exceptions=False)


def test_a_new_plan_is_valid_and_is_not_overwritten():
    assert plan("init", "--name", 'The "[bold]" <script>', "--timezone", "Europe/Oslo").exit_code == 0
    assert plan("check").stdout.startswith('The "[bold]" <script> is valid: 4 rooms')
    again = plan("init")
    assert again.exit_code == 1
    assert "--force" in again.stderr
    assert load_plan("plan.toml").timezone == "Europe/Oslo"


def test_the_keys_that_a_new_plan_comments_out_work_too():
    lines = plan("init", "-").stdout.split("\n")
    full = parse_plan(
        "\n".join(
            line[2:] if line[:3] == "# [" or (line[:2] == "# " and " = " in line) else line for line in lines
        )
    )
    assert all((full.tickets, full.timetables, full.closed, full.one_way, full.outside, full.beacon_uuids))


def test_a_bundled_plan_can_be_copied():
    plan("init", "ours.toml", "--from", "borghese")
    assert load_plan("ours.toml") == load_plan("borghese")


def test_mistakes_go_to_standard_error():
    Path("bad.toml").write_text('name = "M"\n[rooms.a]\ncapcity = 3\n')
    result = plan("check", "--plan", "bad.toml", "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "bad.toml, line 3" in result.stderr


def test_show_draws_lists_and_keeps_names_as_typed():
    Path("plan.toml").write_text('name = "M"\nclosed = "mon"\n[rooms.a]\nname = "[bold]x[/]"\n')
    shown = plan("show").stdout
    assert shown.count("[bold]x[/]") == 2
    assert "Closed on Monday" in shown
    assert plan("show", "borghese", "--ascii").stdout.isascii()


def test_json():
    assert json.loads(plan("check", "borghese", "--json").stdout)["receivers"] == 14
    described = json.loads(plan("show", "borghese", "--json").stdout)
    assert (described["rooms"]["r5"]["name"], described["tickets"]["slots"][0]) == ("Portico", "09:00")
