"""A remote console trusts each kind of certificate that the manual offers, and no other."""

import re
import shlex
import subprocess
from contextlib import aclosing
from pathlib import Path

import pytest

from galleria_collector.http.tls import load_tls
from galleria_console.cli.connecting import connect
from galleria_console.client import ApiError
from galleria_floorplans import GalleriaError
from tests.support.collector import running_collector
from tests.support.programs import require

MANUAL = (Path(__file__).parents[2] / "docs" / "reference" / "install.md").read_text()
NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
LOOPBACK = "subjectAltName=IP:127.0.0.1"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """`tls` is made as the manual says. `authority` signed `issued` and `branch`, which signed `chained`."""
    require("openssl")
    folder = tmp_path_factory.mktemp("certificates")

    def run(command):
        subprocess.run(shlex.split(command), cwd=folder, check=True, capture_output=True)

    def issue(name, issuer, extension):
        (folder / "extension").write_text(extension)
        run(f"openssl req {NEW_KEY} -subj /CN={name} -keyout {name}.key -out request")
        run(
            f"openssl x509 -req -in request -CA {issuer}.crt -CAkey {issuer}.key -CAcreateserial "
            f"-days 2 -extfile extension -out {name}.crt"
        )

    from_manual = re.search(r"^openssl req .*", MANUAL.replace("\\\n", ""), re.M)[0]
    run(from_manual.replace("/etc/galleria/", "").replace("10.0.0.5", "127.0.0.1"))
    run(f"openssl req -x509 {NEW_KEY} -subj /CN=authority -keyout authority.key -out authority.crt")
    issue("issued", "authority", LOOPBACK)
    issue("elsewhere", "authority", "subjectAltName=DNS:another.example")
    issue("branch", "authority", "basicConstraints=critical,CA:TRUE")
    issue("chained", "branch", LOOPBACK)
    with (folder / "chained.crt").open("a") as chain:
        chain.write((folder / "branch.crt").read_text())
    return folder


@pytest.fixture
def first_snapshot(files, tmp_path, monkeypatch):
    async def fetch(served, trusted):
        tls = load_tls(files / f"{served}.crt", files / f"{served}.key")
        async with running_collector(tmp_path, tls=tls) as h:
            monkeypatch.setenv("GALLERIA_TOKEN", h.token)
            # As on another machine, where no note tells of the collector.
            monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "another machine"))
            client, _ = connect(h.url, None, None, trusted and files / f"{trusted}.crt")
            try:
                await client.get("/v1/me")
                async with aclosing(client.stream()) as snapshots:
                    return await anext(snapshots)
            finally:
                await client.close()

    return fetch


@pytest.mark.parametrize(
    ("served", "trusted"),
    [
        ("tls", "tls"),
        ("issued", "issued"),
        ("issued", "authority"),
        ("chained", "branch"),
        ("chained", "authority"),
    ],
)
async def test_the_collectors_certificate_or_its_issuers_is_trusted(first_snapshot, served, trusted):
    assert len((await first_snapshot(served, trusted))["rooms"]) == 3


@pytest.mark.parametrize(
    ("served", "trusted"),
    [("tls", None), ("tls", "authority"), ("chained", "issued"), ("elsewhere", "authority")],
)
async def test_another_certificate_is_refused(first_snapshot, served, trusted):
    with pytest.raises(ApiError, match="is not trusted"):
        await first_snapshot(served, trusted)


def test_a_file_that_is_no_certificate_is_named(files, monkeypatch):
    monkeypatch.setenv("GALLERIA_TOKEN", "token")
    with pytest.raises(GalleriaError, match=r"tls\.key: not a certificate"):
        connect("https://127.0.0.1", None, None, files / "tls.key")
