"""`setup` and `run` as a technician meets them, with TLS, systemd and the log."""

import asyncio
import io
import logging
import shutil
import socket
import subprocess
import tomllib
from pathlib import Path

import pytest

from galleria_collector.clock import SystemClock
from galleria_collector.http.tls import load_tls
from galleria_receiver.config import load_config
from galleria_receiver.errors import ReceiverError
from galleria_receiver.logs import QUIET_SECONDS, log_handler
from galleria_receiver.systemd import unit_files
from tests.receiver.air import MUSEUM, ibeacon, name
from tests.receiver.rig import PLAN
from tests.support.collector import running_collector, until
from tests.support.programs import require


async def test_setup_proves_saves_privately_and_writes_a_unit(rig):
    result = await rig.command(
        "setup", "--collector", rig.network.url + "/", "--name", "H", typed=rig.config.key
    )
    assert result.exit_code == 0 and "systemctl enable galleria-receiver" in result.stdout
    assert load_config(rig.state) == rig.config
    assert all(path.stat().st_mode & 0o077 == 0 for path in (rig.state, *rig.state.iterdir()))
    assert [file for file, (_, text) in rig.files().items() if rig.config.key.encode() in text] == [
        "config.json"
    ]
    assert rig.config.key not in result.output + repr(rig.config)
    assert MUSEUM in (rig.state / "learnt.json").read_text()

    wrong = await rig.command("setup", key="mistyped")
    assert wrong.exit_code == 1 and "Nothing was saved" in wrong.stderr
    assert load_config(rig.state) == rig.config


async def test_setup_without_a_network_saves_but_says_so(rig):
    rig.network.down = True
    result = await rig.command("setup", "--collector", rig.network.url, "--name", "H", key=rig.config.key)
    assert result.exit_code == 1 and "not proven" in result.stderr
    rig.network.down = False
    assert (await rig.command("setup", "--no-unit")).exit_code == 0
    assert "galleria-receiver.service" not in rig.files()


async def test_a_setup_that_fails_keeps_the_one_that_worked(rig):
    given = ("setup", "--no-unit", "--name", "H", "--collector")
    assert (await rig.command(*given, rig.network.url, key=rig.config.key)).exit_code == 0
    result = await rig.command(*given, rig.network.url.replace("http:", "https:"), key=rig.config.key)
    assert result.exit_code == 1 and "settings are kept" in result.stderr
    assert (await rig.command("setup", "--no-unit")).exit_code == 0


async def test_mistakes_get_short_messages(rig):
    url = rig.network.url
    for arguments, words in (
        (["run"], "galleria-receiver setup"),
        (["run", "--collector", url, "--name", "H"], "GALLERIA_KEY"),
        (["run", "--collector", url.replace("//", "//me:hunter2@")], "no password"),
        (["run", "--collector", "ftp://127.0.0.1"], "https://HOST:PORT"),
        (["run", "--name", "A\n2"], "such as A2"),
        (["setup", "--collector", url], "Give --name"),
        (["setup", "--collector", url, "--name", "H"], "No key"),
        (["top"], "needs a terminal"),
    ):
        result = await rig.command(*arguments)
        assert result.exit_code == 1 and words in result.stderr and "hunter2" not in result.output


async def test_one_receiver_to_a_state_folder(rig):
    async with rig.receiver():
        with pytest.raises(ReceiverError, match="already running"):
            async with rig.receiver():
                pass


async def test_tls_with_the_museums_own_certificate(rig, air, tmp_path):
    require("openssl")

    def certificate(label):
        path = tmp_path / f"{label}.pem"
        request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=desk"
        files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", path, "-out", f"{path}.crt"]
        subprocess.run(["openssl", *request.split(), *files], check=True, capture_output=True)
        path.write_text(path.read_text() + Path(f"{path}.crt").read_text())
        return path

    ours, another = certificate("ours"), certificate("another")
    async with running_collector(
        tmp_path / "secure", PLAN, clock=SystemClock(), tls=load_tls(ours)
    ) as secure:

        async def set_up(*more, url=secure.url):
            return await rig.command("setup", "--collector", url, "--name", "H", *more, key=secure.keys["H"])

        assert "not trusted" in (await set_up()).stderr
        assert "not trusted" in (await set_up("--ca", another)).stderr
        assert (
            "mismatch"
            in (await set_up("--ca", ours, url=secure.url.replace("127.0.0.1", "localhost"))).stderr
        )
        assert "no certificate" in (await set_up("--ca", __file__)).stderr
        assert (await set_up("--ca", ours)).exit_code == 0
        assert "PRIVATE" not in (rig.state / "ca.pem").read_text()
        ours.unlink()
        rig.config, rig.harness = load_config(rig.state), secure
        await air.repeat(ibeacon(1))
        async with rig.receiver():
            await rig.hears(name(1))


async def test_run_tells_systemd_it_lives_and_logs_a_revoked_key_once_without_showing_it(rig, monkeypatch):
    address = f"galleria-test-{rig.network.url}"
    monkeypatch.setenv("NOTIFY_SOCKET", f"@{address}")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd, rig.process() as process:
        systemd.bind(f"\0{address}")
        await until(lambda: rig.network.delivered)
        assert (await rig.harness.request("DELETE", "/v1/keys/H")).status == 200
        await rig.packets(20)
        process.terminate()
        log = (await asyncio.to_thread(process.communicate))[1]
        assert [systemd.recv(99), systemd.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
    assert process.returncode == 0 and log.count("wrong key") == log.count("system bus") == 1
    assert rig.config.key not in log + str(rig.files())


def test_the_log_counts_what_it_silenced_and_hides_keys_and_addresses():
    stream = io.StringIO()
    handler = log_handler("s3cret", stream)
    error = ValueError("s3cret at /org/bluez/hci0/dev_AA_BB_CC_00_11_22")
    for second in range(int(QUIET_SECONDS) + 1):
        fields = {
            "msg": "Fault %s",
            "args": ("s3cret",),
            "created": 1e9 + second,
            "exc_info": (ValueError, error, None),
        }
        handler.handle(logging.makeLogRecord(fields))
    log = stream.getvalue()
    assert log.count("Fault [key]") == 2 and "299 more" in log
    assert "s3cret" not in log and "AA_BB" not in log


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_units(tmp_path):
    units = unit_files(tmp_path / "100% odd folder")
    for unit, text in units.items():
        (tmp_path / unit).write_text(text)
    paths = [tmp_path / unit for unit in units]
    checked = subprocess.run(["systemd-analyze", "verify", *paths], capture_output=True, text=True)
    assert checked.returncode == 0 and not any(unit in checked.stderr for unit in units), checked.stderr


def test_the_receiver_alone_needs_nothing_that_the_full_install_lacks():
    root = Path(__file__).parents[2]
    full, alone = (
        tomllib.loads((at / "pyproject.toml").read_text())["project"] for at in (root, root / "receiver")
    )
    assert set(alone["dependencies"]) < set(full["dependencies"])
    assert alone["version"] == full["version"]
    assert alone["scripts"].items() < full["scripts"].items()
