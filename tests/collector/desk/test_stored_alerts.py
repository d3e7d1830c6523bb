"""Alerts in the store: format 2 as it is written, and what a restart makes of both formats."""

from dataclasses import replace

import pytest

from galleria_collector.features.alerts.alert import URGENT, Finding
from galleria_collector.features.alerts.lifecycle import Lifecycle
from galleria_collector.features.alerts.records import TROUBLES, save_alert, stored_alert
from galleria_collector.features.alerts.replies import in_brief, in_detail
from galleria_collector.features.alerts.troubles.crowds import Crowd
from galleria_collector.store import Store
from tests.support.collector import NOON, SMALL_PLAN

LONG_STAY = {"kind": "long stay", "room": "hall", "seconds": 5160.0, "usual_seconds": 300.0}
# Stores hold these names and fields. One that changes needs a new format.
FORMAT_2 = {
    "worded": ({"now": "As told", "advice": "", "easing": "", "afterwards": ""}, "As told"),
    "crowd": (
        {
            "room_name": "Hall",
            "people": 9,
            "capacity": 5,
            "low": 7.0,
            "high": 11.0,
            "uncertain": False,
            "possibly_over": False,
        },
        "about 9 of 5",
    ),
    "unheard crowd": ({"room_name": "Hall"}, "Hall was crowded"),
    "expected crowd": (
        {"room_name": "Hall", "capacity": 5, "start": None, "percent": 85, "guessed": False},
        "5 soon (85%",
    ),
    "expected crowds": (
        {"room_names": ["Hall", "Vault"], "guessed": True},
        "2 rooms may pass capacity soon (a guess)",
    ),
    "wrong head count": (
        {"source": "gate counts", "since": NOON, "until": NOON + 60, "people": 1, "beacons": 15},
        "1 person for 15 beacons",
    ),
    "counter failed": ({"name": "front", "kind": "stuck", "since": NOON}, "front seems stuck"),
    "counters failed": ({"names": ["front", "back"]}, "2 door counters"),
    "counter clock wrong": ({"name": "front", "kind": "never set", "shows": 946_728_000.0}, "the year 2000"),
    "counter clocks wrong": ({"names": ["front", "back"]}, "2 door counters have wrong clocks"),
    "gateway down": ({"gateway": "H", "state": "deaf", "room_name": None}, "Gateway H is deaf"),
    "broker gone": ({"address": "localhost:1883", "problem": "it does not answer"}, "MQTT broker"),
    "target fails": ({"target": "Discord", "problem": "it answers 404"}, "do not reach Discord"),
    "receiver down": ({"receiver": "H", "state": "deaf", "room_name": None}, "Receiver H is deaf"),
    "receivers down": ({"down": ["G", "H"], "total": 3}, "2 of 3 receivers"),
    "disk filling": ({"free_bytes": 150_000_000, "hours_left": None}, "150 MB left"),
    "store refuses": ({"error": "The disk is full."}, "cannot store"),
    "database damaged": ({"folder": "/srv/museum"}, "database is damaged"),
    "archive damaged": ({"folder": "/srv/museum", "files": ["2026-06-02.parquet"]}, "2026-06-02.parquet"),
    "archiving fails": ({"error": "The disk is full."}, "archiving failed"),
    "part failed": ({"part": "forecasts", "error": "It broke."}, "Not working: forecasts"),
    "clock was set": ({"seconds": -600.0}, "set back 10 minutes"),
    "clock in doubt": ({"receivers_ahead": 600.0}, "10 minutes behind"),
    "inside after closing": ({"heard": 1, "lost": 1, "room_names": ["Hall"]}, "2 beacons may still be in"),
    "beacon lies still": ({"beacon": "b7", "room_name": "Hall"}, "b7 lies still in Hall"),
    "beacons lie still": ({"beacons": 6}, "6 beacons"),
    "visit stands out": ({"beacon": "b7", "room_name": "Hall", "reasons": [LONG_STAY]}, "86 minutes in"),
}
OVER = Finding("room hall", "over capacity", Crowd("Hall", 9, 5, 9, 9), URGENT, wait=15, room="hall")
NEAR = replace(OVER, kind="near capacity", severity=URGENT - 1)


@pytest.fixture
def store(tmp_path):
    with Store.open(tmp_path / "museum", write=True) as store:
        yield store


def watch(alerts, findings, seconds):
    """The events of a watch on findings that do not change."""
    changes = [
        change
        for second in range(seconds)
        for change in alerts.update({"crowds": findings}, NOON + second, second)
    ]
    return [change.event for change in changes if change.event]


@pytest.mark.parametrize("name", TROUBLES)
def test_every_trouble_is_read_and_written_in_format_2(store, name):
    assert name in FORMAT_2, "Give the new trouble's fields, and some of its words, in FORMAT_2."
    fields, words = FORMAT_2[name]
    finding = {"key": "k", "kind": "any", "trouble": [name, fields], "severity": 2, "size": 1.5, "wait": 0.0}
    finding |= {"clear_after": 60.0, "room": None, "beacon": None}
    raised = {"number": 1, "at": NOON, "event": "raised", "level": 1, "trouble": [name, fields], "who": ""}
    seen = raised | {"number": 2, "event": "acknowledged", "trouble": None, "who": "anna"}
    body = {"source": "crowds", "finding": finding, "level": 1, "severity": 2, "steps": [raised, seen]}
    body |= {"acknowledged": seen, "cleared": None, "worst_at": None}
    store.documents.put("alert", "a1", body, when=NOON, version=2)

    alert = stored_alert(store, "a1")
    shown = in_detail(alert, SMALL_PLAN)
    assert words in shown["text"] and words in shown["steps"][0]["text"]
    assert (shown["urgent"], shown["acknowledged_by"]) == (True, "anna")
    save_alert(store, replace(alert, id="a2"))
    assert store.documents.get("alert", "a2", 2).body == body


def test_an_urgent_alert_is_still_urgent_while_it_waits_to_ask_again_after_a_long_stop(store):
    before = Lifecycle(lambda: "a1")
    watch(before, [NEAR, OVER], 20)
    before.acknowledge(before.open[OVER.key], None, "anna", NOON + 20)
    save_alert(store, before.open[OVER.key])

    alert = stored_alert(store, "a1")
    alert.told.clear()
    after = Lifecycle(lambda: "a2", [alert])
    assert watch(after, [NEAR, OVER], 5) == []
    assert in_brief(alert, SMALL_PLAN)["urgent"]
    assert watch(after, [NEAR, OVER], 20) == ["worsened"]
    assert alert.acknowledged is None


@pytest.mark.parametrize(("worst_at", "events"), [(NOON + 30, []), (NOON + 90, ["worsened"])])
def test_an_alert_of_format_1_asks_again_only_if_it_outgrew_its_acknowledgement(store, worst_at, events):
    finding = {"key": OVER.key, "kind": OVER.kind, "text": "Hall is over capacity: 9 of 5", "advice": ""}
    finding |= {"passed": "", "urgent": True, "size": 1.8, "linger": 600.0, "room": "hall", "beacon": None}
    seen = {"at": NOON + 60, "what": "acknowledged", "who": "anna"}
    steps = [{"at": NOON, "what": "raised: Hall is over capacity: 6 of 5", "who": ""}, seen]
    body = {"finding": finding, "steps": steps, "acknowledged": seen, "cleared": None, "worst_at": worst_at}
    store.documents.put("alert", "a1", body, when=NOON)

    assert watch(Lifecycle(lambda: "a2", [stored_alert(store, "a1")]), [NEAR, OVER], 20) == events
