"""All that a phone is shown, in one reply, so that all of it is equally fresh. It names no beacon."""

import hashlib

from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_collector.features.actions.routes import ActionsNow
from galleria_collector.features.alerts.board import AlertBoard
from galleria_collector.features.alerts.replies import in_detail
from galleria_collector.features.clearing.service import Clearing, ClearingList, ClearingRoom, RoomCheck
from galleria_collector.live.picture import Level, Picture, RoomCount
from galleria_collector.live.replies import AlertBrief, LiveCount, Mode
from galleria_collector.live.snapshot import count_reply
from galleria_floorplans import Plan
from galleria_floorplans.language import current_language, tr

_RECEIVERS_QUIET_SECONDS, _COUNTERS_QUIET_SECONDS = 30.0, 900.0


class FloorRoom(LiveCount):
    """As in the live snapshot and the clearing list."""

    level: Level
    trend: int
    uncertain: bool
    over: float
    still: int
    lost: int
    checked: RoomCheck | None
    entered_since: int


class FloorAlert(AlertBrief):
    advice: str
    raised: str | None
    acknowledged_by: str | None


class FloorView(TypedDict):
    """`stale` says why the figures are old, if they are. `inside` is null when nothing is known of it."""

    now: str
    mode: Mode
    plan_digest: str
    stale: str | None
    inside: LiveCount | None
    rooms: dict[str, FloorRoom]
    alerts: list[FloorAlert]
    actions: ActionsNow
    caution: str


class Views:
    """The clearing list walks every beacon, so it is made once for each picture, however many phones ask."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._picture: Picture | None = None
        self._ticks = ""
        self._clearings: dict[str, ClearingList] = {}

    async def now(self, actions: ActionsNow) -> FloorView:
        collector = self._collector
        clearing, picture = await self._clearing(), collector.live.picture
        is_blind = picture.data_age is None or all(room.uncertain for room in picture.rooms.values())
        return {
            "now": collector.iso(picture.now),
            "mode": collector.mode,
            "plan_digest": plan_digest(collector.plan),
            "stale": _why_stale(picture, collector),
            "inside": None if is_blind else count_reply(picture.totals.inside),
            "rooms": {room["id"]: _room(picture.rooms[room["id"]], room) for room in clearing["rooms"]},
            "alerts": _alerts(collector),
            "actions": actions,
            "caution": clearing["caution"],
        }

    async def _clearing(self) -> ClearingList:
        clearing, picture = self._collector.state(Clearing), self._collector.live.picture
        if picture is not self._picture or repr(clearing.ticks) != self._ticks:
            self._picture, self._ticks, self._clearings = picture, repr(clearing.ticks), {}
        made, language = self._clearings, current_language()
        if language not in made:
            made[language] = await clearing.rooms()
        return made[language]


def plan_digest(plan: Plan) -> str:
    return hashlib.sha256(plan.source.encode()).hexdigest()[:12]


def _room(count: RoomCount, clearing: ClearingRoom) -> FloorRoom:
    return {
        **count_reply(count),
        "level": count.level,
        "trend": count.trend,
        "uncertain": count.uncertain,
        "over": round(count.over, 2),
        "still": clearing["still"],
        "lost": clearing["lost"],
        "checked": clearing["checked"],
        "entered_since": clearing["entered_since"],
    }


def _alerts(collector: Collector) -> list[FloorAlert]:
    """The snapshot's, since only they include the failure of the alarm itself."""
    active = {alert.id: alert for alert in collector.state(AlertBoard).active}
    alerts: list[FloorAlert] = []
    for brief in collector.live.snapshot.alerts:
        detail = in_detail(active[brief["id"]], collector.plan) if brief["id"] in active else None
        alerts.append(
            {
                **brief,
                "advice": detail["advice"] if detail else "",
                "raised": detail["raised"] if detail else None,
                "acknowledged_by": detail["acknowledged_by"] if detail else None,
            }
        )
    return alerts


def _why_stale(picture: Picture, collector: Collector) -> str | None:
    """By the same limits as the console's."""
    if picture.stale:
        return tr("The collector has stopped counting. Call the technician.")
    if picture.data_age is None:
        return tr("No receiver or door counter has reported yet.")
    limit = max(_RECEIVERS_QUIET_SECONDS, 3.0 * collector.clock.speed)
    if collector.plan.receivers:
        return tr("The receivers have stopped reporting.") if picture.data_age > limit else None
    spacing = min((each.spacing for each in picture.counters if each.spacing < float("inf")), default=0.0)
    is_quiet = picture.data_age > max(limit, _COUNTERS_QUIET_SECONDS, 2.5 * spacing)
    if is_quiet and _is_open(collector.plan, picture.now):
        return tr("The door counters have stopped reporting.")
    return None


def _is_open(plan: Plan, now: float) -> bool:
    hours = plan.hours_on(plan.opening_day(now))
    return not plan.is_closed(plan.local(now).date()) and (not hours or hours[0] <= now < hours[1])
