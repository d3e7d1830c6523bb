"""Times as text."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from galleria_floorplans import GalleriaError, Plan


@dataclass(frozen=True)
class DateRules:
    """Answers to what a file may leave open. None means: work it out, or say that it cannot be told."""

    order: Literal["day-first", "month-first"] | None = None
    repeated_hour: Literal["first", "second"] | None = None
    encoding: str | None = None


NO_RULES = DateRules()


def parse_time(text: str, plan: Plan, dates: DateRules = NO_RULES) -> float:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise GalleriaError(f"{text!r} is not a time. Write it as 2026-06-02T09:30.") from None
    return (moment if moment.tzinfo else moment.replace(tzinfo=plan.zone)).timestamp()


def format_time(moment: float, plan: Plan) -> str:
    """ISO 8601 in the plan's zone, with its offset, and with milliseconds unless they are zero."""
    seconds, milliseconds = divmod(round(moment * 1000), 1000)
    local = plan.local(seconds).replace(microsecond=milliseconds * 1000)
    return local.isoformat(timespec="milliseconds" if milliseconds else "seconds")
