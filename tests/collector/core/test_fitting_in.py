import configparser
import json
import os
import re
import shlex
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from galleria_collector.features import catalogue
from galleria_collector.features.catalogue import ROUTES, TASKS
from galleria_collector.http.application import build_application
from galleria_console.cli.commands import collect
from tests.support.collector import NOON

ROOT = Path(__file__).parents[3]


async def test_openapi_describes_exactly_the_routes_that_are_served(museum):
    described = await museum.get("/v1/openapi.json")
    operations = {
        (method.upper(), path): operation
        for path, methods in described["paths"].items()
        for method, operation in methods.items()
    }
    served = build_application(museum.collector, ROUTES).router.routes()
    assert operations.keys() == {
        (route.method, route.resource.canonical) for route in served if route.method != "HEAD"
    }
    assert len({operation["operationId"] for operation in operations.values()}) == len(operations)
    for (method, path), operation in operations.items():
        in_path = [parameter["name"] for parameter in operation["parameters"] if parameter["in"] == "path"]
        assert in_path == re.findall(r"\{(\w+)\}", path)
        unproven = await museum.request(method, re.sub(r"\{\w+\}", "x", path), token="")
        assert (unproven.status == 401) == bool(operation["security"])
    schemas = described["components"]["schemas"]
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(described))) <= schemas.keys()
    assert {f"{part}.{task.kind}" for task in TASKS for part in ("job", "result")} <= schemas.keys()
    assert "speed" in str(operations["PUT", "/v1/clock"]["requestBody"])


def test_every_feature_is_listed_and_no_name_is_taken_twice():
    folders = {path.parent.name for path in Path(catalogue.__file__).parent.glob("*/__init__.py")}
    assert all(getattr(catalogue, name.upper()) in catalogue.FEATURES for name in folders)
    assert len({(route.method, route.path) for route in ROUTES}) == len(ROUTES)
    assert len({task.kind for task in TASKS}) == len(TASKS)
    assert len(catalogue.LOOPS) == sum(len(feature.loops) for feature in catalogue.FEATURES)
    assert len(catalogue.ALERT_SOURCES) == sum(len(feature.alert_sources) for feature in catalogue.FEATURES)


def tables():
    routes = [f"| `{route.method} {route.path}` | {route.role} | {route.summary} |" for route in ROUTES]
    jobs = [
        f"| `{task.kind}` | {task.lane} | {'staff' if task.writes else 'read-only'} | "
        f"{', '.join(f'`{name}`' for name in task.params.model_fields) or 'none'} |"
        for task in sorted(TASKS, key=lambda task: task.kind)
    ]
    return {"| Route | Who | What |": routes, "| Kind | Lane | Who | Parameters |": jobs}


def test_the_manual_lists_every_route_and_job():
    page = ROOT / "docs" / "reference" / "api.md"
    text = expected = page.read_text(encoding="utf-8")
    for header, rows in tables().items():
        table = re.search(rf"{re.escape(header)}\n\|[-|]+\n((?:\|.*\n)*)", expected)
        expected = expected[: table.start(1)] + "".join(f"{row}\n" for row in rows) + expected[table.end(1) :]
    if os.environ.get("GALLERIA_UPDATE_DOCS"):
        page.write_text(text := expected, encoding="utf-8")
    assert text == expected, "run this test with GALLERIA_UPDATE_DOCS=1 to rewrite the tables"


async def test_metrics_count_what_happened_and_name_no_beacon(museum):
    await museum.stand({"a-visitor": "hall"}, silent=("V",))
    for _ in range(2):
        await museum.post_packet("H", [["a-visitor", 5, NOON]], id="twice")
    await museum.post_packet("H", key="wrong")
    text = (await museum.request("GET", "/metrics", museum.read_only_token)).body.decode()
    samples = {
        (sample.name.removeprefix("galleria_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    expected = {
        ("packets_total", "stored"): 37,
        ("packets_total", "repeated"): 1,
        ("sightings_total", "stored"): 24,
        ("sightings_total", "rejected"): 1,
        ("responses_total", "401"): 1,
        ("commit_seconds_count",): 38,
        ("room_beacons", "hall"): 1,
        ("receiver_up", "H"): 1,
        ("receiver_up", "V"): 0,
    }
    assert {key: samples[key] for key in expected} == expected
    assert "a-visitor" not in text


def test_the_systemd_unit_starts_the_collector_with_options_that_exist():
    unit = configparser.ConfigParser(interpolation=None)
    unit.read(ROOT / "collector" / "galleria-collector.service")
    service = unit["Service"]
    _, name, *arguments = shlex.split(service["ExecStart"].replace("\\\n", " "))
    options = {flag for parameter in collect.command.params for flag in parameter.opts}
    assert name == "collect" and {word for word in arguments if word.startswith("--")} <= options
    assert arguments[arguments.index("--data") + 1] == f"/var/lib/{service['StateDirectory']}"
