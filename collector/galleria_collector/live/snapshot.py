"""All that a console is sent each second, and its one conversion to JSON."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from galleria_analytics.files import format_time
from galleria_collector.clock import Clock
from galleria_collector.live.health import Failure
from galleria_collector.live.picture import Count, Picture, RoomCount, next_slot
from galleria_collector.live.replies import (
    AlertBrief,
    LiveBeacons,
    LiveCount,
    LiveCounters,
    LiveForecast,
    LiveReply,
    LiveRoom,
    Mode,
    Occupancy,
)
from galleria_floorplans import Plan
from galleria_floorplans.language import tr
from galleria_sim.forecast.summary import reworded


@dataclass(frozen=True)
class Snapshot:
    """No snapshot can be made without its alerts and failures, so an empty list always means none."""

    picture: Picture
    worded_alerts: Callable[[], list[AlertBrief]]
    failures: tuple[Failure, ...]
    forecast: LiveForecast | None
    ended: bool

    @property
    def alerts(self) -> list[AlertBrief]:
        """In the reader's language."""
        return self.worded_alerts()


def live_reply(snapshot: Snapshot, plan: Plan, mode: Mode, clock: Clock) -> LiveReply:
    picture = snapshot.picture
    slot, coming, down = plan.slot_at(picture.now), next_slot(plan, picture.now), picture.receivers_down
    counts = occupancy_reply(picture, plan)
    reply: LiveReply = {
        "now": counts["now"],
        "data_age_seconds": counts["data_age_seconds"],
        "rooms": counts["rooms"],
        "inside": counts["inside"],
        "out": counts["out"],
        "mode": mode,
        "plan_digest": hashlib.sha256(plan.source.encode()).hexdigest()[:12],
        "clock": {"speed": clock.speed, "paused": clock.paused},
        "counts_age_seconds": round(picture.counts_age, 1),
        "stale": picture.stale,
        "lain_still": picture.totals.lain_still,
        "slot": {"start": format_time(slot.start, plan), "end": format_time(slot.end, plan)}
        if slot
        else None,
        "next_slot": None if coming is None else format_time(coming, plan),
        "people_per_beacon": picture.ratio.people_per_beacon,
        "people_source": picture.ratio.source,
        "people_error": round(picture.ratio.relative_error, 3),
        "receivers": {"up": len(plan.receivers) - len(down), "total": len(plan.receivers), "down": down},
        "counters": _counters(picture),
        "storage_error": picture.storage_error,
        "alerts": snapshot.alerts,
        "health": {
            "ok": not snapshot.failures,
            "failures": [
                {"part": failure.part, "error": tr(failure.error), "since": format_time(failure.since, plan)}
                for failure in snapshot.failures
            ],
        },
    }
    if forecast := snapshot.forecast:
        warnings = [reworded(each, plan, forecast["guessed"]) for each in forecast["warnings"]]
        reply["forecast"] = {**forecast, "warnings": warnings}
    if snapshot.ended:
        reply["ended"] = True
    return reply


def occupancy_reply(picture: Picture, plan: Plan) -> Occupancy:
    totals = picture.totals
    return {
        "now": format_time(picture.now, plan),
        "data_age_seconds": None if picture.data_age is None else round(picture.data_age, 1),
        "rooms": {room: _room(count) for room, count in picture.rooms.items()},
        "inside": count_reply(totals.inside),
        "out": {
            "not_yet_in": _beacons(totals.not_yet_in),
            "left": _beacons(totals.left),
            "signal_lost": _beacons(totals.signal_lost),
        },
    }


def count_reply(count: Count) -> LiveCount:
    return {**_beacons(count), "low": count.low, "high": count.high}


def _counters(picture: Picture) -> LiveCounters:
    spacings = [each.spacing for each in picture.counters if each.spacing < inf]
    return {
        "in_use": sum(each.fault is None for each in picture.counters),
        "total": len(picture.counters),
        "every_seconds": min(spacings, default=None),
    }


def _beacons(count: Count) -> LiveBeacons:
    return {"beacons": count.beacons, "people": count.people}


def _room(count: RoomCount) -> LiveRoom:
    return {
        **count_reply(count),
        "capacity": count.capacity,
        "level": count.level,
        "trend": count.trend,
        "uncertain": count.uncertain,
        "over": round(count.over, 3),
    }
