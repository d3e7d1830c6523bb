"""Whether the times on a door counter's intervals can be believed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from galleria_collector.features.devices.makes.report import Interval

AHEAD_SECONDS = 120.0
NEVER_SET_SECONDS = 366 * 86_400.0
"""An interval from longer ago is no backlog."""
FROZEN_AFTER = 3
"""So many different counts for one interval, or so many periods with no other interval."""
_USUAL_PERIOD = 60.0

ClockFault = Literal["frozen", "never set", "ahead"]


@dataclass
class _Newest:
    """The newest interval in a line's last message, and how it has come since it first did."""

    end: float
    since: float
    messages: int = 0
    counts: set[tuple[int, int]] = field(default_factory=set)


@dataclass
class CounterClock:
    """`fault` is that of the newest interval of the last message, and `shows` is that interval's end."""

    fault: ClockFault | None = None
    shows: float | None = None
    _lines: dict[str, _Newest] = field(default_factory=dict)

    def believed(self, intervals: Sequence[Interval], received: float, fresh: bool = True) -> list[Interval]:
        """Of the intervals of one message, oldest first."""
        if not intervals:
            return []
        newest = {each.line: each for each in intervals}
        if len(self._lines) > 100:
            self._lines.clear()
        changing = {
            each for each in newest.values() if len(self._note(each, received).counts) >= FROZEN_AFTER
        }
        faults = [_fault(each, received) or ("frozen" if each in changing else None) for each in intervals]
        # The same counts again are still stored: they replace themselves, and the disk may have refused them.
        stands = fresh and self._stands_still(intervals[-1], received)
        self.fault, self.shows = faults[-1] or ("frozen" if stands else None), intervals[-1].end
        return [each for each, fault in zip(intervals, faults, strict=True) if fault is None]

    def _note(self, interval: Interval, received: float) -> _Newest:
        seen = self._lines.get(interval.line)
        if seen is None or seen.end != interval.end:
            seen = self._lines[interval.line] = _Newest(interval.end, received)
        seen.messages += 1
        if len(seen.counts) < FROZEN_AFTER:
            seen.counts.add((interval.went_in, interval.went_out))
        return seen

    def _stands_still(self, interval: Interval, received: float) -> bool:
        seen = self._lines[interval.line]
        period = (
            _USUAL_PERIOD if interval.start is None else max(interval.end - interval.start, _USUAL_PERIOD)
        )
        return seen.messages >= FROZEN_AFTER and received - seen.since >= FROZEN_AFTER * period


def _fault(interval: Interval, received: float) -> ClockFault | None:
    start = interval.end if interval.start is None else interval.start
    if received - min(start, interval.end) > NEVER_SET_SECONDS:
        return "never set"  # untranslated
    if interval.end - received > AHEAD_SECONDS:
        return "ahead"
    return "frozen" if interval.start is not None and interval.start >= interval.end else None
