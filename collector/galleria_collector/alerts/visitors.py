"""Beacons that a guard should go and look at: odd visits, those left behind, and any inside after closing."""

from collections.abc import Collection, Sequence
from datetime import timedelta

from galleria_collector.alerts.alert import Finding, bundled, listed
from galleria_collector.bodies import Json
from galleria_collector.whereabouts import Whereabouts
from galleria_floorplans import Plan

CLOSING_GRACE_SECONDS = 10 * 60.0
OPENING_GRACE_SECONDS = 60 * 60.0
"""Staff carry beacons about before the doors open."""
MOST_STANDOUTS = 3
"""More than a guard can follow at once wait on the Anomalies screen."""


def is_after_closing(plan: Plan, now: float) -> bool:
    """Never, where the plan gives neither tickets nor opening hours."""
    today = plan.local(now).date()
    hours = [plan.hours_on(today + timedelta(days=ahead)) for ahead in (-1, 0, 1)]
    if hours[1] is None and not plan.is_closed(today):
        return False
    spans = filter(None, hours)
    return not any(
        opens - OPENING_GRACE_SECONDS <= now < shuts + CLOSING_GRACE_SECONDS for opens, shuts in spans
    )


def after_closing(plan: Plan, inside: Sequence[Whereabouts]) -> list[Finding]:
    if not inside:
        return []
    rooms = list(dict.fromkeys(beacon.room_name(plan) for beacon in inside))
    who, are, were = (
        ("A beacon", "is", "was") if len(inside) == 1 else (f"{len(inside)} beacons", "are", "were")
    )
    where = f"in {rooms[0]}" if len(rooms) == 1 else "inside"
    return [
        Finding(
            "after closing",
            "after closing",
            f"{who} {are} still {where} after closing",
            f"Someone may be left inside, or a beacon left behind. Look in {listed(rooms)}.",
            "No beacon is left inside",
            urgent=True,
            size=len(inside),
            wait=30.0,
            linger=120.0,
            past=f"{who} {were} still {where} after closing",
        )
    ]


def lain_still(plan: Plan, still: Sequence[Whereabouts], active: Collection[str]) -> list[Finding]:
    def many(findings: Sequence[Finding]) -> Finding:
        return Finding(
            "beacons lain still",
            "lain still",
            f"{len(findings)} beacons have lain still in the galleries",
            "They are no longer counted as people. Have them collected.",
            "The beacons that lay still have moved",
            past=f"{len(findings)} beacons lay still in the galleries",
        )

    findings = [
        Finding(
            f"still {beacon.beacon}",
            "lain still",
            f"Beacon {_short(beacon.beacon)} lies still in {beacon.room_name(plan)}",
            "Probably left behind, and no longer counted as people. Have a guard look, and bring it back.",
            f"Beacon {_short(beacon.beacon)} no longer lies still",
            linger=300.0,
            room=beacon.room_id(plan),
            beacon=beacon.beacon,
            past=f"Beacon {_short(beacon.beacon)} lay still in {beacon.room_name(plan)}",
        )
        for beacon in still
    ]
    return bundled(findings, active, many)


def standing_out(standouts: Sequence[Json], active: Collection[str], spent: Collection[str]) -> list[Finding]:
    """`standouts` are strangest first. A visit has one alert in its life: `spent` keys have had theirs.

    A probable fault of the equipment raises none, but a receiver that dies does not clear one.
    """
    findings = [
        Finding(
            f"visit {each['visit']}",
            "standout",
            f"Beacon {_short(each['beacon'])} stands out: {each['reasons'][0].partition(' (')[0]}",
            f"Now in {each['room_name']}: {'; '.join(each['reasons'])}. Odd is not wrong: have a guard look.",
            f"Beacon {_short(each['beacon'])} no longer stands out",
            size=each["score"],
            linger=300.0,
            room=each["room"],
            beacon=each["beacon"],
            past=f"Beacon {_short(each['beacon'])} stood out: {each['reasons'][0].partition(' (')[0]}",
        )
        for each in standouts
        if not each["fault"] or f"visit {each['visit']}" in active
    ]
    followed = [finding for finding in findings if finding.key in active]
    new = [finding for finding in findings if finding.key not in active and finding.key not in spent]
    return followed + new[: max(MOST_STANDOUTS - len(followed), 0)]


def _short(beacon: str) -> str:
    """An iBeacon is told from its fellows by its major and minor."""
    uuid, _, numbers = beacon.partition(":")
    if len(uuid) == 36 and numbers:
        return numbers[:20]
    return beacon if len(beacon) <= 20 else f"…{beacon[-19:]}"
