"""The stretch of time that an analysis or a report covers."""

import re
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Literal

from galleria_console.wording.words import stamp
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import ENGLISH, current_language, to_tr, tr, tr_as, written

MOMENT_FORMS = to_tr("14:30, 2026-06-02 or 2026-06-02 14:30")
_DAY_FIRST = re.compile(r"^(\d\d?)/(\d\d?)/(\d{4})")
_MOMENT = re.compile(r"(?:(\d{4})-(\d\d?)-(\d\d?))?[ T]*(?:(\d\d?)[:.](\d\d))?")


@dataclass(frozen=True)
class Period:
    """Named periods move with the clock; a range stays where it was put."""

    kind: Literal["slot", "today", "yesterday", "week", "month", "all", "range"] = "week"
    start: float = 0.0
    end: float = 0.0

    def bounds(self, plan: Plan, now: float) -> tuple[float, float]:
        today = plan.local(now).date()
        match self.kind:
            case "range":
                return self.start, self.end
            case "slot":
                begun = [slot.start for slot in plan.slots_on(plan.opening_day(now)) if slot.start <= now]
                return begun[-1] if begun else now - 2 * 3600, now
            case "yesterday":
                return plan.day_bounds(today - timedelta(days=1))
            case "all":
                return plan.moment(date(2000, 1, 1)), now
        days = {"today": 1, "week": 7, "month": 30}[self.kind]
        return plan.moment(today - timedelta(days=days - 1)), now

    def params(self, plan: Plan, now: float) -> dict[str, str]:
        start, end = self.bounds(plan, now)
        return {"start": stamp(plan, start), "end": stamp(plan, end)}

    def name(self, plan: Plan) -> str:
        if self.kind == "range":
            first, last = (written(plan.local(at), "%d %b %H:%M") for at in (self.start, self.end))
            return tr("{first} to {last}", first=first, last=last)
        return {
            "slot": tr("this slot") if plan.tickets else tr("the last two hours"),
            "today": tr("today"),
            "yesterday": tr("yesterday"),
            "week": tr("the last 7 days"),
            "month": tr("the last 30 days"),
            "all": tr("everything stored"),
        }[self.kind]


NAMED = tuple(Period(kind) for kind in ("slot", "today", "yesterday", "week", "month", "all"))


def read_moment(text: str, plan: Plan, today: date, *, day_end: bool = False) -> float:
    """A typed moment. A date alone means the start of that day, or its end with `day_end`."""
    # In English, 02/06/2026 is June to some and February to others.
    typed = text.strip() if current_language() == ENGLISH else _DAY_FIRST.sub(r"\3-\2-\1", text.strip())
    match = _MOMENT.fullmatch(typed)
    try:
        if not typed or match is None:
            raise ValueError(text)
        year, month, day_of_month, hour, minute = match.groups()
        day = date(int(year), int(month), int(day_of_month)) if year else today
        return plan.moment(day, time(int(hour), int(minute))) if hour else plan.day_bounds(day)[day_end]
    except (ValueError, OverflowError):
        raise GalleriaError(
            tr('"{text}" is not a time I can read. Type it like {forms}.', text=text, forms=tr(MOMENT_FORMS))
        ) from None


def range_word() -> str:
    """What is typed between the two ends of a range."""
    return tr_as("typed in a range", "to")


def read_range(text: str, plan: Plan, today: date) -> Period:
    joints = "|".join(map(re.escape, ("to", "-", "–", range_word())))
    first, last, *_ = *re.split(f" (?:{joints}) ", text, maxsplit=1), ""
    start = read_moment(first, plan, today)
    end = read_moment(last or first, plan, plan.local(start).date(), day_end=True)
    if end <= start:
        raise GalleriaError(
            tr('The end must come after the start, as in "09:00 {to} 13:00".', to=range_word())
        )
    return Period("range", start, end)
