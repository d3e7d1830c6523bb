"""A finding is what a watcher sees at one moment. An alert is a finding that has lasted."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace

from galleria_analytics.files import format_time
from galleria_collector.bodies import Json
from galleria_floorplans import Plan

SEVERAL = 4
"""From this many findings of a kind, one alert stands for them all."""


@dataclass(frozen=True)
class Finding:
    """`key` names the trouble, and has one alert at most. `passed` is shown while that waits to clear,
    and `past` in place of `text` once it has.

    An alert asks to be acknowledged again when its `stage` passes any that it had before. Within a stage,
    `size` says which finding was the worst. `wait` and `linger` are the seconds for which a finding must
    hold to raise an alert, and be gone to clear it.
    """

    key: str
    kind: str
    text: str
    advice: str
    passed: str
    urgent: bool = False
    stage: int = 0
    size: float = 0.0
    wait: float = 0.0
    linger: float = 60.0
    room: str | None = None
    beacon: str | None = None
    past: str = ""

    @property
    def rank(self) -> tuple[int, float]:
        return self.stage, self.size


@dataclass(frozen=True)
class Step:
    at: float
    what: str
    who: str = ""


@dataclass
class Alert:
    """`current` is None while the trouble seems to have passed. `worst_at` is None until it gets worse."""

    id: str
    worst: Finding
    current: Finding | None
    raised: float
    steps: list[Step] = field(default_factory=list)
    acknowledged: Step | None = None
    cleared: float | None = None
    worst_at: float | None = None

    @property
    def easing(self) -> bool:
        return self.current is None and self.cleared is None

    def brief(self) -> Json:
        """For the live snapshot."""
        shown = self.current or self.worst
        return {
            "id": self.id,
            "kind": shown.kind,
            "text": shown.passed if self.easing else shown.text,
            "urgent": shown.urgent and not self.easing,
            "easing": self.easing,
            "acknowledged": self.acknowledged is not None,
            "room": shown.room,
        }

    def in_full(self, plan: Plan) -> Json:
        answer = self.acknowledged
        brief = self.brief()
        return brief | {
            "text": brief["text"] if self.cleared is None else self._in_hindsight(plan),
            "beacon": self.worst.beacon,
            "advice": (self.current or self.worst).advice,
            "raised": format_time(self.raised, plan),
            "cleared": None if self.cleared is None else format_time(self.cleared, plan),
            "acknowledged_by": answer.who if answer else None,
            "acknowledged_at": format_time(answer.at, plan) if answer else None,
            "steps": [
                {"at": format_time(step.at, plan), "what": step.what, "who": step.who} for step in self.steps
            ],
        }

    def _in_hindsight(self, plan: Plan) -> str:
        """The worst of it, with its time unless that is the minute in which it was raised."""
        worst_at = self.worst_at or self.raised
        when = f" at {plan.local(worst_at):%H:%M}" if worst_at // 60 != self.raised // 60 else ""
        return (self.worst.past or self.worst.text) + when


def bundled(
    findings: Sequence[Finding], active: Collection[str], summary: Callable[[Sequence[Finding]], Finding]
) -> list[Finding]:
    """One finding in place of several, so that a power cut is not 400 alerts.

    Those that have an alert already keep it. The summary asks again whenever its number doubles.
    """
    others = [finding for finding in findings if finding.key not in active]
    if len(others) < SEVERAL:
        return list(findings)
    together = replace(summary(others), stage=len(others).bit_length(), size=len(others))
    return [*(finding for finding in findings if finding.key in active), together]


def listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
