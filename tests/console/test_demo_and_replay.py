"""The demo and replay: through real packets, a real collector, and onto the console."""

import os
import pty
import re
import select
import subprocess
import time
from pathlib import Path

import psutil
import pytest

from galleria_analytics.records import Sightings
from galleria_console.demo.launch import collector_process
from galleria_console.demo.recording import Recording
from galleria_floorplans import GalleriaError
from tests.support.collector import SMALL_PLAN_TEXT
from tests.support.console import open_console
from tests.support.process import GALLERIA


def replay_settings(plan, *files, speed=300):
    files = [str(file) for file in files]
    return {"mode": "replay", "speed": speed, "plan": plan, "files": files, "model": None, "dates": {}}


async def test_the_real_crowd_replays_with_its_receivers_dying(data):
    site = data / "ibeacon-rooms"
    settings = replay_settings((site / "plan.toml").read_text(), site / "crowd-sightings.csv.gz", speed=150)
    with collector_process(settings) as collector:
        async with open_console(*collector.address()) as desk:
            link = desk.app.link
            await desk.waits(lambda: link.live["inside"]["beacons"] > 100)
            assert "Room202" not in link.live["receivers"]["down"]
            await desk.sees("REPLAY", "3/6 up")
            assert link.live["receivers"]["down"] == ["Room201", "Room202", "Room205"]
            assert 60 < link.live["inside"]["beacons"] <= 153
            assert [room for room, state in link.live["rooms"].items() if state["uncertain"]] == [
                "room201",
                "room202",
                "room205",
            ]


async def test_a_replay_skips_the_night_and_stops_at_the_end(tmp_path):
    rows = [
        f"2026-06-0{day}T10:00:{second:02},b{day},{by},-60"
        for day, by in ((1, "H"), (2, "G"))
        for second in range(60)
    ]
    (log := tmp_path / "log.csv").write_text("\n".join(["time,beacon,receiver,rssi", *rows]))
    with collector_process(replay_settings(SMALL_PLAN_TEXT, log, speed=1000)) as collector:
        async with open_console(*collector.address()) as desk:
            await desk.sees("REPLAY ended")
            assert desk.app.link.live["now"].startswith("2026-06-02T1")


def test_a_log_of_another_museum_is_refused(tmp_path):
    (log := tmp_path / "log.csv").write_text("time,beacon,receiver,rssi\n2026-06-01T10:00:00,b1,Z9,-60\n")
    with (
        pytest.raises(GalleriaError, match=r"log\.csv.*Z9"),
        collector_process(replay_settings(SMALL_PLAN_TEXT, log)) as collector,
    ):
        collector.address()


def test_a_recording_gives_each_sighting_once_and_a_receiver_lives_until_its_last():
    recording = Recording(
        Sightings.from_rows([(t, "b", "A" if t < 20 else "B", -60) for t in range(50, 0, -1)])
    )
    played, alive = [], []
    for start in range(1, 57, 7):
        played += recording.heard(start, start + 7).time.tolist()
        alive.append(recording.extras("A", start + 7) is not None)
    assert played == list(range(1, 51))
    assert alive == [True] * 3 + [False] * 5


def test_the_demo_opens_busy_in_a_terminal_and_leaves_nothing_behind(tmp_path):
    ours, theirs = pty.openpty()
    environment = os.environ | {"TMPDIR": str(tmp_path), "COLUMNS": "80", "LINES": "24", "TERM": "xterm"}
    demo = subprocess.Popen(
        [*GALLERIA, "demo", "--ascii"],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env=environment,
        cwd=tmp_path,
    )
    shown, deadline = b"", time.monotonic() + 120
    try:
        while (
            b"Pinacoteca" not in shown
            or b"SIMULATED" not in shown
            or not (inside := re.search(rb"with (\d+) beacons", shown))
        ):
            assert time.monotonic() < deadline and demo.poll() is None, shown
            shown += os.read(ours, 65536) if select.select([ours], [], [], 1)[0] else b""
        children = psutil.Process(demo.pid).children(recursive=True)
        os.write(ours, b"q")
        while demo.poll() is None and time.monotonic() < deadline:
            shown += os.read(ours, 65536) if select.select([ours], [], [], 0.1)[0] else b""
    finally:
        demo.kill()
        os.close(ours)
        os.close(theirs)
    assert demo.wait() == 0
    assert shown.isascii()
    assert int(inside[1]) > 50
    assert children and not psutil.wait_procs(children, 20)[1]
    assert not list(Path(tmp_path).iterdir())
