import asyncio
import json
import logging
import re
import shutil
import socket
import ssl
import subprocess

import aiohttp
import pytest

from galleria_collector import server
from galleria_collector.auth.local import find_local
from galleria_collector.features.catalogue import ROUTES
from galleria_collector.http.tls import load_tls
from galleria_collector.limits import Limits, Rate
from galleria_collector.live import stream
from galleria_floorplans import GalleriaError
from tests.support.collector import running_collector, send, until


def example(route):
    return re.sub(r"\{\w+\}", "x", route.path)


def connect(museum, token, **options):
    return museum.session.ws_connect(
        f"{museum.url}/v1/stream", headers={"Authorization": f"Bearer {token}"}, **options
    )


async def test_every_route_but_healthz_and_the_empty_page_needs_a_signature_or_a_token(museum):
    open_to_all = {"/healthz": 200, "/floor": 200, "/floor/words": 200, "/floor/{name}": 404}
    for route in ROUTES:
        for token in ("", "gal_wrong", museum.keys["H"]):
            reply = await museum.request(route.method, example(route), token)
            assert reply.status == open_to_all.get(route.path, 401), route
    assert (await send(museum.session, "GET", f"{museum.url}/healthz")).json == {"status": "ok"}


async def test_a_read_only_token_can_only_look_and_run_jobs(museum):
    assert await museum.get("/v1/me", token=museum.read_only_token) == {"name": "wall", "role": "read-only"}
    for route in ROUTES:
        if route.role == "staff":
            assert (await museum.request(route.method, example(route), museum.read_only_token)).status == 403


async def test_malformed_requests_get_a_message_and_never_a_crash(museum):
    for route in ROUTES:
        for body in (b"", b"{", b"[]", b'{"x": NaN}', b"[" * 5000, b"\xff"):
            reply = await museum.request(route.method, example(route), data=body)
            assert reply.status < 500, (route, body)
            assert reply.status < 400 or reply.json["error"]
    assert (await museum.request("GET", "/nowhere")).json == {"error": "There is no such route."}
    assert (await museum.request("GET", "/v1/keys/H")).json == {"error": "That route does not take GET."}


async def test_keys_change_by_command_and_by_api_with_no_restart(museum, galleria):
    data = ("--data", museum.store.folder, "--json")
    assert galleria("enroll", "H", *data)["key"] == museum.keys["H"]
    enrolled = galleria("enroll", "H", "--replace", *data)
    assert enrolled["setup"] == f"galleria-receiver setup --collector {museum.url} --name H"
    assert (await museum.post_packet("H")).status == 401
    assert (await museum.post_packet("H", key=enrolled["key"])).status == 200
    galleria("keys", "revoke", "H", *data)
    assert (await museum.post_packet("H", key=enrolled["key"])).status == 401

    key = (await museum.request("PUT", "/v1/keys/H")).json["key"]
    assert (await museum.post_packet("H", key=key)).status == 200
    for listing in (await museum.get("/v1/keys"), galleria("keys", "list", *data)):
        assert [row["receiver"] for row in listing["keys"]] == ["D", "G", "H", "V"]
        assert key not in json.dumps(listing)
    assert [(await museum.request("DELETE", "/v1/keys/H")).status for _ in range(2)] == [200, 404]
    assert (await museum.post_packet("H", key=key)).status == 401


async def test_revoking_a_token_ends_its_stream(museum, galleria):
    token = galleria("token", "desk", "--data", museum.store.folder, "--json")["token"]
    async with connect(museum, token) as pushed:
        assert (await pushed.receive_json()).keys() == (await museum.get("/v1/live")).keys()
        galleria("keys", "revoke", "desk", "--token", "--data", museum.store.folder)
        async for _ in pushed:
            pass
        assert pushed.close_code == 4401
    refused = await museum.request("GET", "/v1/live", token)
    assert refused.status == 401 and "revoked" in refused.json["error"]


async def test_a_console_that_stops_reading_is_dropped_and_holds_up_nobody(museum, monkeypatch):
    monkeypatch.setattr(stream, "STALLED_SECONDS", 1.0)
    museum.collector.live.forecast = {"at": "x" * 1_000_000, "warnings": []}
    feed, port = museum.collector.live.feed, int(museum.url.rpartition(":")[2])
    with socket.create_connection(("127.0.0.1", port)) as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        stalled.sendall(
            f"GET /v1/stream HTTP/1.1\r\nHost: here\r\nAuthorization: Bearer {museum.token}\r\n"
            "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
            "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n".encode()
        )
        await until(lambda: feed.readers == 1)
        await museum.stand({"b1": "hall"}, seconds=10)
        await until(lambda: feed.readers == 0)
    async with connect(museum, museum.token) as healthy:
        assert (await healthy.receive_json())["now"] == museum.collector.iso(museum.now)


async def test_a_slow_reader_skips_to_the_newest_snapshot(museum):
    async with connect(museum, museum.token) as pushed:
        await pushed.receive_json()
        for _ in range(200):
            await museum.step(1)
        seen = 1
        while (await pushed.receive_json())["now"] != museum.collector.iso(museum.now):
            seen += 1
    assert seen < 50


async def test_requests_streams_and_slow_bodies_are_limited(tmp_path):
    async def dawdling():
        yield b"{"
        await asyncio.sleep(60)

    async with running_collector(
        tmp_path, limits=Limits(requests=Rate(0.001, 3), streams=1, body_seconds=0.1)
    ) as museum:
        async with connect(museum, museum.token):
            with pytest.raises(aiohttp.WSServerHandshakeError, match="429"):
                await connect(museum, museum.token)
        assert (await museum.request("POST", "/v1/jobs", data=dawdling())).status == 408
        assert (await museum.request("GET", "/v1/me")).status == 429
        assert (await museum.request("GET", "/v1/me", museum.read_only_token)).status == 200


async def test_secrets_stay_out_of_the_log_and_of_all_but_owner_only_files(tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    async with running_collector(tmp_path / "data") as museum:
        token = museum.collector.credentials.issue_token("desk")
        await museum.stand({"b1": "hall"}, seconds=10)
        await museum.request("GET", "/nowhere", token)
        reader, writer = await asyncio.open_connection("127.0.0.1", museum.url.rpartition(":")[2])
        writer.write(f"GET /v1/me HTTP/1.1\r\nAuthorization: Bearer {token}\x01\r\n\r\n".encode())
        assert b" 400 " in await reader.readline()
        writer.close()
        files = {path.name: path for path in museum.store.folder.iterdir()}

        def holders(secret):
            return [name for name, path in files.items() if secret.encode() in path.read_bytes()]

        assert holders(token) == [] and holders(museum.token) == ["local.json"]
        assert holders(museum.keys["H"]) == ["credentials.json"]
        assert {path.stat().st_mode & 0o077 for path in [museum.store.folder, *files.values()]} == {0}
    assert not any(secret in caplog.text for secret in (token, museum.token, *museum.keys.values()))


async def test_a_console_on_this_machine_finds_its_token_but_offers_it_to_no_other(museum, tmp_path):
    port = museum.url.rpartition(":")[2]
    async with running_collector(tmp_path / "demo", mode="demo"):
        assert (find_local().url, find_local().token) == (museum.url, museum.token)
    assert find_local(f"http://localhost:{port}").token == museum.token
    assert find_local(f"http://collector.example:{port}") is None
    assert find_local("http://127.0.0.1:1") is None and find_local(data=tmp_path / "none") is None
    assert museum.token not in repr(find_local())


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
async def test_tls_with_the_museums_own_certificate(tmp_path, caplog):
    cert, key = tmp_path / "tls.crt", tmp_path / "tls.key"
    making = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=museum"
    )
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*making.split(), *names, "-keyout", key, "-out", cert], check=True, capture_output=True)
    async with running_collector(tmp_path / "data", tls=load_tls(cert, key)) as museum:
        pinned = aiohttp.Fingerprint(bytes.fromhex(find_local().fingerprint))
        for trust in (ssl.create_default_context(cafile=cert), pinned):
            assert (await museum.get("/v1/me", ssl=trust))["role"] == "staff"
        async with connect(museum, museum.token, ssl=pinned) as pushed:
            await pushed.receive_json()
        await until(lambda: museum.collector.live.feed.readers == 0)
        assert "Traceback" not in caplog.text
        with pytest.raises(aiohttp.ClientConnectorCertificateError):
            await museum.get("/v1/me")
    with pytest.raises(GalleriaError, match="not a private key"):
        load_tls(cert)
    with pytest.raises(GalleriaError, match="no PEM certificate"):
        load_tls(key, key)


async def test_listening_beyond_loopback_without_tls_is_warned_of(tmp_path, caplog, monkeypatch):
    assert server.is_loopback("127.0.0.1") and server.is_loopback("::1") and not server.is_loopback("0.0.0.0")
    for loopback in (True, False):
        monkeypatch.setattr(server, "is_loopback", lambda address, answer=loopback: answer)
        async with running_collector(tmp_path):
            assert ("without TLS" in caplog.text) != loopback
