"""What a guard must know now, whichever screen is open."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from galleria_console.tui.link import Link
from galleria_console.wording.words import clock, duration

if TYPE_CHECKING:
    from galleria_collector.live.replies import AlertBrief

_TROUBLES = {
    "lost": ("NO CONNECTION", "Reconnecting…"),
    "refused": ("TOKEN REFUSED", "Ask for a new token"),
    "frozen": ("NO NEW FIGURES", "Call the technician"),
    "unreadable": ("CANNOT TELL", "Call the technician"),
}


@dataclass(frozen=True)
class Notice:
    """While this is shown, `a` acknowledges `asks`. A notice that is not `loud` is only tinted."""

    text: str
    hint: str = ""
    colour: str = "over"
    loud: bool = True
    reason: str = ""
    asks: AlertBrief | None = None


def notices(link: Link, how_to_acknowledge: str = "") -> list[Notice]:
    """Whether the figures can be trusted, then the worst alert, then the worst that is still asking."""
    found = []
    if (age := link.stale_for) is not None:
        title, hint = _TROUBLES[link.trouble.kind if link.trouble else "frozen"]
        text = f"! {title} for {duration(age)}. Figures are from {clock(link.plan, link.now)}."
        found.append(Notice(text, hint, reason=link.trouble.reason if link.trouble else ""))
    elif (age := link.receivers_silent_for) is not None:
        if link.plan.receivers:
            found.append(
                Notice(
                    f"! No receiver has reported for {duration(age)}. Figures are stale.",
                    "7 receivers",
                    "near",
                )
            )
        else:
            found.append(
                Notice(f"! No door count for {duration(age)}. Figures may be stale.", "h counters", "near")
            )
    if link.trouble is not None:
        return found + _last_known(link)
    if failure := link.live["storage_error"]:
        found.append(Notice("! Nothing is being stored.", reason=failure))
    return found + _worst_acknowledged(link) + _worst_asking(link, how_to_acknowledge)


def _last_known(link: Link) -> list[Notice]:
    alerts = [alert for alert in link.alerts if alert["urgent"] or not alert["acknowledged"]]
    if not alerts:
        return []
    return [Notice(f"! Last known: {alerts[0]['text']}", _more(alerts), _colour(alerts[0]), loud=False)]


def _worst_acknowledged(link: Link) -> list[Notice]:
    """An urgent alert is not over because somebody has seen it."""
    # The storage notice already says what the disk's alert says.
    urgent = [
        alert
        for alert in link.alerts
        if alert["urgent"] and not (alert["kind"] == "disk" and link.live["storage_error"])
    ]
    if not urgent or not urgent[0]["acknowledged"]:
        return []
    more = _more([alert for alert in urgent if alert["acknowledged"]])
    seen = "seen earlier" if urgent[0].get("outgrown") else "seen"
    return [Notice(f"■ {urgent[0]['text']}", f"{more} · {seen}" if more else seen, loud=False)]


def _worst_asking(link: Link, how_to_acknowledge: str) -> list[Notice]:
    if not (asking := link.unacknowledged):
        return []
    hint = " · ".join(filter(None, (_more(asking), how_to_acknowledge)))
    return [Notice(f"! {asking[0]['text']}", hint, _colour(asking[0]), asks=asking[0])]


def _more(alerts: list[AlertBrief]) -> str:
    return f"+{len(alerts) - 1} more" if len(alerts) > 1 else ""


def _colour(alert: AlertBrief) -> str:
    return "over" if alert["urgent"] else "near"
