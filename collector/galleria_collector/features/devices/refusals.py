"""Devices whose messages are not used, and why. Kept in memory only, and never with a message's content."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from galleria_collector.auth.credentials import MAX_NAME_LENGTH
from galleria_collector.collector import Collector
from galleria_collector.features.devices.makes.report import Unreadable
from galleria_collector.features.devices.names import Names
from galleria_collector.limits import Meter, Rate
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr

log = logging.getLogger(__name__)

MOST_UNKNOWN = 200
"""Names outside the plan. Anyone can make those up, so they never push a planned one off the list."""
KEPT_SECONDS = 3600.0
_LOG_LINES = Rate(1 / 60, 20)

Via = Literal["HTTP", "MQTT"]


@dataclass
class Refusal:
    """`last` is on the monotonic clock. It is `mended` once a later message of that device was taken.

    `reason` is kept in English, with the `values` for its blanks, as desks may differ in language.
    """

    name: str
    via: Via
    reason: str
    last: float
    messages: int
    mended: bool = False
    harmless: bool = False
    values: Mapping[str, object] = field(default_factory=dict)

    def in_words(self) -> str:
        return tr(self.reason, **self.values)


class Refusals:
    def __init__(self, collector: Collector) -> None:
        self._clock = collector.clock
        self._names = Names(collector.plan)
        self._planned: dict[str, Refusal] = {}
        self._unknown: dict[str, Refusal] = {}
        self._logged = Meter(_LOG_LINES)

    def add(self, name: str, via: Via, why: str | GalleriaError) -> None:
        reason, values = (why.message, why.values) if isinstance(why, Unreadable) else (str(why), {})
        listed = self._planned if name in self._names else self._unknown
        name = "".join(char if char.isprintable() else "?" for char in name[:MAX_NAME_LENGTH])
        before = listed.pop(name, None)
        listed[name] = Refusal(
            name, via, reason, self._clock.monotonic(), before.messages + 1 if before else 1, values=values
        )
        if len(self._unknown) > MOST_UNKNOWN:
            del self._unknown[next(iter(self._unknown))]
        if (before is None or before.reason != reason) and not self._logged.take(""):
            log.warning("Not using what %r sends over %s. %s", name, via, why)

    def mend(self, name: str) -> None:
        if refusal := self._planned.get(name):
            refusal.mended = True

    def recent(self, unused: list[Refusal]) -> list[Refusal]:
        """One for each name. A refusal that still holds goes before what is `unused`."""
        since = self._clock.monotonic() - KEPT_SECONDS
        both = (*self._planned.values(), *self._unknown.values())
        listed = {each.name: each for each in both if each.last > since}
        listed |= {each.name: each for each in unused if each.name not in listed or listed[each.name].mended}
        return sorted(listed.values(), key=lambda each: (each.mended, each.name))
