"""Beacons that a guard should go and look at."""

from dataclasses import dataclass

from galleria_analytics.anomalies.reasons import Reason
from galleria_analytics.anomalies.sentences import explain
from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, listed
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n

NO_KNOWN_ROOM = to_tr("the galleries")
"""Stands for a room's name."""


@dataclass(frozen=True)
class InsideAfterClosing(Trouble):
    """The `lost` beacons are no longer heard, and were never seen to leave."""

    heard: int
    lost: int
    room_names: tuple[str, ...]

    def words(self, plan: Plan) -> Words:
        beacons = self.heard + self.lost
        where = tr("in {room}", room=_room(self.room_names[0])) if len(self.room_names) == 1 else tr("inside")
        advice = tr(
            "Someone may be left inside, or a beacon left behind. Look in {rooms}.",
            rooms=listed([*map(_room, self.room_names)]),
        )
        if self.lost:
            advice += " " + tr("Signal lost, and never seen to leave: {lost}.", lost=self.lost)
            now = tr_n(
                "A beacon may still be {where} after closing",
                "{n} beacons may still be {where} after closing",
                beacons,
                where=where,
            )
            afterwards = tr_n(
                "A beacon may have been {where} after closing",
                "{n} beacons may have been {where} after closing",
                beacons,
                where=where,
            )
        else:
            now = tr_n(
                "A beacon is still {where} after closing",
                "{n} beacons are still {where} after closing",
                beacons,
                where=where,
            )
            afterwards = tr_n(
                "A beacon was still {where} after closing",
                "{n} beacons were still {where} after closing",
                beacons,
                where=where,
            )
        return Words(now, advice, tr("No beacon is heard inside after closing"), afterwards)


@dataclass(frozen=True)
class BeaconLiesStill(Trouble):
    beacon: str
    room_name: str

    def words(self, plan: Plan) -> Words:
        beacon, room = _named(self.beacon), _room(self.room_name)
        return Words(
            tr("{beacon} lies still in {room}", beacon=beacon, room=room),
            tr(
                "Probably left behind, and no longer counted as people. Have a guard look, and bring it back."
            ),
            tr("{beacon} no longer lies still", beacon=beacon),
            tr("{beacon} lay still in {room}", beacon=beacon, room=room),
        )


@dataclass(frozen=True)
class BeaconsLieStill(Trouble):
    beacons: int

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("{beacons} beacons have lain still in the galleries", beacons=self.beacons),
            tr("They are no longer counted as people. Have them collected."),
            tr("The beacons that lay still have moved"),
            tr("{beacons} beacons lay still in the galleries", beacons=self.beacons),
        )


@dataclass(frozen=True)
class VisitStandsOut(Trouble):
    beacon: str
    room_name: str
    reasons: tuple[Reason, ...]

    def words(self, plan: Plan) -> Words:
        beacon, why = _named(self.beacon), explain(self.reasons, plan)
        return Words(
            tr("{beacon} stands out: {headline}", beacon=beacon, headline=why["headline"]),
            tr(
                "Now in {room}: {reasons}. Odd is not wrong: have a guard look.",
                room=_room(self.room_name),
                reasons="; ".join(why["reasons"]),
            ),
            tr("{beacon} no longer stands out", beacon=beacon),
            tr("{beacon} stood out: {headline}", beacon=beacon, headline=why["headline"]),
        )


def _named(beacon: str) -> str:
    """An iBeacon is told from the museum's others by its major and minor."""
    uuid, _, numbers = beacon.partition(":")
    short = (
        numbers[:20] if len(uuid) == 36 and numbers else beacon if len(beacon) <= 20 else f"…{beacon[-19:]}"
    )
    return tr("Beacon {name}", name=short)


def _room(name: str) -> str:
    return tr(name) if name == NO_KNOWN_ROOM else name
