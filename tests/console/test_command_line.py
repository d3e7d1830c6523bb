import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from galleria_console.cli import main
from galleria_console.cli.connecting import connect
from galleria_console.tui.link import Link
from galleria_floorplans import GalleriaError
from tests.support.collector import running_collector

ROOT = Path(__file__).parents[2]
MANUAL = "\n".join(page.read_text() for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")))


def run(*arguments, **environment):
    return CliRunner().invoke(main, arguments, env=environment)


def every_command(group=main, path=("galleria",)):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from every_command(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from galleria_console.cli import main; main(['--help'], standalone_mode=False);"
        "heavy = {'numpy', 'scipy', 'sklearn', 'textual', 'aiohttp', 'pydantic', 'pyarrow', 'babel'};"
        "print(sorted(heavy & set(sys.modules)))"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "demo" in printed
    assert printed.splitlines()[-1] == "[]"


def test_every_command_is_in_the_manual():
    assert [name for name, _ in every_command() if name not in MANUAL] == []


def test_every_example_uses_commands_and_flags_that_exist():
    commands = dict(every_command())
    texts = [MANUAL.replace("\\\n", " "), *(command.help for command in commands.values())]
    examples = [
        line for text in texts for line in re.findall(r"^ *(?:\.venv/bin/)?(galleria [^|>#\n]*)", text, re.M)
    ]
    assert len(examples) > len(commands)
    for example in examples:
        words = shlex.split(example.split("   ")[0])
        command = commands.get(" ".join(words[:3])) or commands.get(" ".join(words[:2]))
        assert command or words[1].startswith("-"), example
        known = {flag for param in (command or main).params for flag in (*param.opts, *param.secondary_opts)}
        assert {word.split("=")[0] for word in words if word.startswith("--")} <= known | {"--help"}, example


def test_a_flag_beats_the_environment_which_beats_the_config_file(tmp_path):
    folders = {source: tmp_path / source for source in ("file", "environment", "flag")}
    (config := tmp_path / "config.toml").write_text(
        f"[token]\ndata = '{folders['file']}'\njson = true", "utf-16"
    )
    environment = {"GALLERIA_CONFIG": str(config)}
    assert "token" in json.loads(run("token", "desk", **environment).stdout)
    environment["GALLERIA_TOKEN_DATA"] = str(folders["environment"])
    run("token", "desk", "--data", str(folders["flag"]), **environment)
    assert [source for source, folder in folders.items() if folder.exists()] == ["file", "flag"]
    run("token", "desk", **environment)
    assert folders["environment"].exists()


@pytest.mark.parametrize("text", ["format = 1\r[token]\rjson = true\r", 'format = "1"\n[token]\njson = true'])
def test_a_config_file_is_read_however_it_was_saved(tmp_path, text):
    (config := tmp_path / "config.toml").write_text(text)
    result = run("token", "desk", "--data", str(tmp_path / "data"), GALLERIA_CONFIG=str(config))
    assert "token" in json.loads(result.stdout)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("[demo]\nsped = 3", "Did you mean `speed`?"),
        ("ascii = true", "under its command's name"),
        ("[demo\n", "line 1"),
        ("format = 2", "Upgrade"),
    ],
)
def test_a_bad_config_file_is_named_with_its_remedy(tmp_path, text, told):
    (config := tmp_path / "config.toml").write_text(text)
    result = run("demo", GALLERIA_CONFIG=str(config))
    assert result.exit_code == 1
    assert str(config) in result.stderr and told in result.stderr
    assert json.loads(run("paths", "--json", GALLERIA_CONFIG=str(config)).stdout)["config"] == str(config)


def test_the_shell_completes_commands():
    assert "_GALLERIA_COMPLETE" in run("completion", "zsh").stdout
    asking = {"_GALLERIA_COMPLETE": "bash_complete", "COMP_WORDS": "galleria fore", "COMP_CWORD": "1"}
    assert CliRunner().invoke(main, prog_name="galleria", env=asking).stdout.strip() == "plain,forecast"


async def test_a_console_finds_the_token_of_this_machines_collector_only(tmp_path, monkeypatch):
    monkeypatch.delenv("GALLERIA_TOKEN", raising=False)
    with pytest.raises(GalleriaError, match="galleria collect"):
        connect(None, None, None, None)
    async with running_collector(tmp_path) as museum:
        client, _ = connect(None, None, None, None)
        assert (await Link.open(client)).plan.name == "Small museum"
        await client.close()
        with pytest.raises(GalleriaError, match="needs a token"):
            connect(museum.url.replace("127.0.0.1", "elsewhere.invalid"), None, None, None)
        (token_file := tmp_path / "wall.token").write_text(museum.read_only_token + "\r\n", "utf-8-sig")
        client, _ = connect(museum.url, token_file, None, None)
        assert (await Link.open(client)).read_only
        await client.close()
