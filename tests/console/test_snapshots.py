"""Every screen, as text and styles: at two sizes in English, and at the smaller one in Italian.

GALLERIA_UPDATE_SNAPSHOTS=1 rewrites the files.
"""

import difflib
import gzip
import json
import os
import time
from pathlib import Path

import pytest
from textual.widgets import Input

from galleria_collector.jobs.process import Worker
from galleria_console.tui.screens.catalogue import OVERLAYS, PAGES
from tests.console.snapshot_museum import seeded_museum
from tests.support.collector import until
from tests.support.console import open_console
from tests.support.snapshots import snapshot_of

FOLDER = Path(__file__).parent / "snapshots"
SMALL, LARGE = (80, 24), (160, 48)
SIZES = {"en": (SMALL, LARGE), "it": (SMALL,)}
UPDATING = os.environ.get("GALLERIA_UPDATE_SNAPSHOTS") == "1"
# A screen that differs may only be late, so it gets this long to come right.
PATIENCE_SECONDS = 3

# One walk through the console: each snapshot's name, and the keys that lead to it from the one before.
WALK = {
    "home": "1",
    "room": "enter",
    "help": "escape question_mark",
    "forecast": "escape 2",
    "forecast-plan": "v",
    "forecast-warnings": "v",
    "forecast-record": "v",
    "forecast-check": "k",
    "forecast-check-people": "v",
    "forecast-check-cluster": "v",
    "patterns": "3",
    "patterns-route": "v",
    "patterns-cut": "v",
    "patterns-companions": "v",
    "patterns-habits": "v",
    "anomalies": "4",
    "statistics": "5",
    "statistics-people": "v",
    "statistics-flows": "v",
    "statistics-returns": "v",
    "statistics-fits": "v",
    "statistics-enough": "v",
    "statistics-compare": "w",
    "optimise": "escape 6",
    "optimise-rooms": "v",
    "optimise-map": "v",
    "optimise-cautions": "v",
    "optimise-timetable": "t",
    "optimise-timetable-entries": "v",
    "optimise-timetable-steady": "v",
    "optimise-scenarios": "o",
    "receivers": "7",
    "receivers-keys": "v",
    "receivers-survey": "s",
    "receivers-devices": "d",
    "alerts": "8",
    "calibrate": "9",
    "calibrate-model": "v",
    "calibrate-staff": "v",
    "calibrate-learned": "v",
    "clearing": "1 c",
    "look_back": "b",
    "head_counts": "h",
    "phones": "m",
    "find": "slash",
}


def in_file_names(language):
    return "" if language == "en" else f".{language}"


def path_of(name, language, size):
    return FOLDER / f"{name}{in_file_names(language)}.{size[0]}x{size[1]}.txt"


def timetable_path(language):
    return FOLDER.with_name(f"snapshot_timetable{in_file_names(language)}.json.gz")


def test_every_page_has_its_snapshots_and_none_is_left_over():
    for entry in (*PAGES, *OVERLAYS):
        assert entry.module in WALK, f"Add the {entry.title} page to WALK."
        assert WALK[entry.module].split()[-1] == entry.key
    if not UPDATING:
        kinds = [(language, size) for language, sizes in SIZES.items() for size in sizes]
        assert set(FOLDER.iterdir()) == {path_of(name, *kind) for name in WALK for kind in kinds}


def recorded_timetable(language):
    return json.loads(gzip.decompress(timetable_path(language).read_bytes()))


@pytest.fixture
def timetables_found(monkeypatch):
    """What the real job finds. The screens get a recorded answer in its place.

    Processors differ in the last bit of `exp`, and the search turns that into a visitor more or less.
    The search is slow, so it is checked in English only.
    """
    found, carry_out = [], Worker.carry_out

    async def with_the_recorded_timetable(worker, request, *rest):
        language = request.language
        if request.kind == "schedule" and language != "en" and not UPDATING:
            return "done", recorded_timetable(language)
        outcome, answer = await carry_out(worker, request, *rest)
        if (request.kind, outcome) != ("schedule", "done"):
            return outcome, answer
        found.append(answer)
        if UPDATING:
            timetable_path(language).write_bytes(gzip.compress(json.dumps(answer).encode(), mtime=0))
        return outcome, recorded_timetable(language)

    monkeypatch.setattr(Worker, "carry_out", with_the_recorded_timetable)
    return found


@pytest.mark.timeout(900)
async def test_every_screen_looks_as_it_did(tmp_path, monkeypatch, timetables_found):
    monkeypatch.delenv("NO_COLOR", raising=False)
    differences = []
    async with seeded_museum(tmp_path / "data") as h:
        for language in SIZES:
            async with open_console(h.url, h.token, SMALL, language=language) as desk:
                differences += await walk(desk, language)
    if differences:
        advice = "If these changes are meant, run this test with GALLERIA_UPDATE_SNAPSHOTS=1."
        pytest.fail("\n".join([*differences, advice]), pytrace=False)
    assert len(timetables_found) == (len(SIZES) if UPDATING else 1)
    found, recorded = timetables_found[0], recorded_timetable("en")
    assert found.keys() == recorded.keys()
    assert found["best"]["visitors"] == pytest.approx(recorded["best"]["visitors"], rel=0.01)


@pytest.mark.parametrize("name", WALK)
def test_italian_cuts_no_more_lines_than_english(name):
    """Lines are counted and not paired, since the two languages wrap differently."""
    english, italian = (cut_lines(path_of(name, language, SMALL)) for language in ("en", "it"))
    assert len(italian) <= len(english), "\n".join(["Shorten the Italian:", *italian])


def cut_lines(path):
    return [line for line in path.read_text(encoding="utf-8").splitlines() if "…" in line]


async def walk(desk, language):
    differences = []
    for name, keys in WALK.items():
        await desk.press(*keys.split())
        # Starts with the size that the last screen was left at, to resize half as often.
        for size in sorted(SIZES[language], key=lambda size: size != desk.app.size):
            if size != desk.app.size:
                await settle(desk)
                await desk.pilot.resize_terminal(*size)
            differences += await compare(desk, path_of(name, language, size))
    return differences


async def compare(desk, path):
    """The lines of a unified diff."""
    seen = await steady_snapshot(desk)
    if UPDATING:
        path.write_text(seen, encoding="utf-8")
    expected = path.read_text(encoding="utf-8") if path.exists() else ""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while seen != expected and time.monotonic() < deadline:
        seen = await steady_snapshot(desk)
    return difflib.unified_diff(expected.splitlines(), seen.splitlines(), path.name, "now", n=1, lineterm="")


async def steady_snapshot(desk):
    """Taken once the screen has no work under way, and looks the same twice running."""
    earlier = None
    while True:
        await settle(desk)
        if (latest := snapshot_of(desk.app)) == earlier:
            return latest
        earlier = latest


async def settle(desk):
    app = desk.app
    for box in app.screen.query(Input):
        box.cursor_blink = False
    await desk.pilot.pause()
    await until(lambda: all(work.is_finished for work in app.workers if work.node is not app), seconds=300)
    await desk.pilot.pause()
