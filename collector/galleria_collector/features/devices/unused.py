"""Why a gateway that talks gives no sighting."""

from dataclasses import dataclass, field, replace

from galleria_collector.features.devices.makes.report import GatewayReport
from galleria_collector.features.devices.refusals import KEPT_SECONDS, Refusal, Via
from galleria_floorplans.language import to_tr

_BETWEEN_BEACONS_SECONDS = 60.0
"""Some makes send each advert alone, so strangers' messages come between those about our beacons."""
_UNREADABLE = to_tr("Its readings cannot be read. Check its data format.")
_FOREIGN = to_tr("It relays only beacons that are not the museum's. Check the plan's beacon_uuids.")
_NO_BEACON = to_tr(
    "It relays devices, but no beacon. If one is near, check its filter, and remove any alias."
)


@dataclass
class Unused:
    """What one gateway has sent since it last relayed one of our beacons. On the monotonic clock."""

    _last_ours: float | None = None
    _reasons: dict[str, Refusal] = field(default_factory=dict)

    def note(self, name: str, via: Via, report: GatewayReport, ours: int, now: float) -> None:
        if ours:
            self._last_ours = now
            self._reasons.clear()
            return
        if not report.sightings and (report.rejected or 0 < report.adverts == report.without_level):
            reason, harmless = _UNREADABLE, False
        elif report.adverts and (self._last_ours is None or now - self._last_ours > _BETWEEN_BEACONS_SECONDS):
            # An empty room looks the same, so it is a fault only if all its beacons ever were foreign.
            reason = _FOREIGN if report.sightings else _NO_BEACON
            harmless = not report.sightings or self._last_ours is not None
        else:
            return
        before = self._reasons.get(reason, Refusal(name, via, reason, now, 0, harmless=harmless))
        self._reasons[reason] = replace(before, last=now, messages=before.messages + 1)

    def worst(self, now: float) -> Refusal | None:
        found = (self._reasons.get(reason) for reason in (_UNREADABLE, _FOREIGN, _NO_BEACON))
        return next((each for each in found if each and now - each.last < KEPT_SECONDS), None)
