"""The desk's PC is often Windows. Nothing here runs there: it runs without what Windows lacks."""

import asyncio
import json
import os
import re
import sys

from galleria_analytics.files import write_sightings, write_visits
from galleria_collector.store import Store
from galleria_floorplans import parse_plan
from tests.analytics.rooms.museum import PLAN, TEXT, TOUR, record
from tests.support.collector import SMALL_PLAN_TEXT, running_collector
from tests.support.sentences import ROOT, sources
from tests.support.walks import BORGHESE, NINE, crowd, visits_of

VISITS = "visits.csv --plan museum.toml"
# Estimating people is slow, so those commands get a few minutes in a small museum.
FEW = "few.csv --plan small.toml"
WORKING = {
    "--help": "console",
    "collect --help": "--plan",
    "paths": "galleria",
    "plan init new.toml --name Музей --timezone Europe/Rome": "new.toml",
    "plan check museum.toml": "is valid",
    "plan show museum.toml": "Зал",
    f"stats {VISITS}": "Зал",
    f"stats {VISITS} --json": '"visits"',
    "stats --data copy": "Зал",
    f"cluster {VISITS} --save patterns.json": "Least common visit",
    f"anomalies {VISITS}": "Score",
    f"forecast {VISITS} --at '2026-06-02 09:30'": "Зал",
    f"people {FEW} --out people.csv": "people.csv",
    f"compare few.csv {FEW}": "Before",
    f"report {FEW} --no-advice --out report.html": "report.html",
    "optimize split --plan small.toml --twin tvmm --save split.json": "split.json",
    "optimize export split.json --plan small.toml --day 2027-06-01": "time,entrance",
    "simulate --plan museum.toml --visits 20 --out simulated.parquet": "simulated.parquet",
    "train day.csv --plan rooms.toml --out model.json": "model.json",
    "reconstruct day.csv --plan rooms.toml --model model.json --out found.csv.gz": "Visits: 1",
    "survey day.csv --plan rooms.toml": "Receiver",
}
REFUSED = {
    "demo": "needs Linux",
    "collect --plan museum.toml": "needs Linux",
    "token anna --data copy": "on the collector's machine",
    "compare --data copy --change 2026-06-02 --note Doors": "on the collector's machine",
}


def write_inputs(folder):
    text = BORGHESE.source.replace("Paolina", "Зал")
    plan, visits = (
        parse_plan(text),
        visits_of(crowd(20, start=NINE - 86_400), [(f"new {name}", *stay) for name, *stay in crowd(20)]),
    )
    small = SMALL_PLAN_TEXT + '[tickets]\nslots = ["11:00"]\nminutes = 60\nvisitors = 10\n'
    for name, source in (("museum.toml", text), ("rooms.toml", TEXT), ("small.toml", small)):
        (folder / name).write_text(source, encoding="utf-8")
    with (folder / "visits.csv").open("w", newline="") as stream:
        write_visits(visits, plan, stream)
    stays = (f"v{n},hall,2026-06-02 11:0{n // 3},2026-06-02 11:0{n // 3 + 2}" for n in range(12))
    (folder / "few.csv").write_text("\n".join(["visit,room,start,end", *stays]))
    with (folder / "day.csv").open("w", newline="") as stream:
        write_sightings(record({"x": TOUR})[0], PLAN, stream)
    with Store.open(folder / "copy", write=True) as store:
        store.plans.adopt(plan, NINE - 86_400)
        store.visits.save(visits, plan)


async def test_the_console_and_the_analyses_need_nothing_of_unix(tmp_path):
    write_inputs(tmp_path)
    async with running_collector(tmp_path / "data") as museum:
        await museum.stand(dict.fromkeys(("b1", "b2", "b3"), "vault"), 80, every=20)
        expected = WORKING | {f"console {museum.url}": "Saved"} | REFUSED
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-X", "warn_default_encoding", "-m", "tests.console.like_windows"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            cwd=tmp_path,
            env=os.environ
            | {
                "PYTHONPATH": os.pathsep.join([str(ROOT), *sys.path]),
                # Windows has no database of time zones, and no note left by a collector.
                "PYTHONTZPATH": "",
                "XDG_STATE_HOME": str(tmp_path / "state"),
                "GALLERIA_TOKEN": museum.token,
                "TEXTUAL_DRIVER": "textual.drivers.headless_driver:HeadlessDriver",
            },
        )
        printed, _ = await process.communicate("\n".join(expected).encode())
    wrong = [
        f"galleria {line}: status {status}\n{said[-1500:]}"
        for (line, words), (status, said) in zip(expected.items(), json.loads(printed), strict=True)
        if status != (line in REFUSED) or words not in said
    ]
    assert not wrong, "\n".join(wrong)


def test_no_date_is_written_with_a_code_that_windows_lacks():
    unix_only = re.compile(r"%[-_^][a-zA-Z]\b|%[klP]\b")
    assert unix_only.search('f"{day:%a %-d %b}"')
    files = [*sources(), *ROOT.glob("collector/**/*.html"), *ROOT.glob("floorplans/**/*.po")]
    assert [str(path) for path in files if unix_only.search(path.read_text(encoding="utf-8"))] == []
