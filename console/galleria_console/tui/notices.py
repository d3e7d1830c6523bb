"""What a guard must know now, whichever screen is open."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from galleria_console.tui.link import Link
from galleria_console.wording.words import clock, duration
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n

if TYPE_CHECKING:
    from galleria_collector.live.replies import AlertBrief

_TROUBLES = {
    "lost": (to_tr("NO CONNECTION for {age}. Figures are from {time}."), to_tr("Reconnecting…")),
    "refused": (to_tr("TOKEN REFUSED for {age}. Figures are from {time}."), to_tr("Ask for a new token")),
    "frozen": (to_tr("NO NEW FIGURES for {age}. Figures are from {time}."), to_tr("Call the technician")),
    "unreadable": (to_tr("CANNOT TELL for {age}. Figures are from {time}."), to_tr("Call the technician")),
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
        words, hint = _TROUBLES[link.trouble.kind if link.trouble else "frozen"]
        text = "! " + tr(words, age=duration(age), time=clock(link.plan, link.now))
        found.append(Notice(text, tr(hint), reason=link.trouble.reason if link.trouble else ""))
    elif (age := link.receivers_silent_for) is not None:
        if link.plan.receivers:
            text, key = tr("No receiver has reported for {age}. Figures are stale.", age=duration(age)), "7"
        else:
            text, key = tr("No door count for {age}. Figures may be stale.", age=duration(age)), "h"
        found.append(Notice(f"! {text}", tr("press {key}", key=key), "near"))
    if link.trouble is not None:
        return found + _last_known(link)
    if failure := link.live["storage_error"]:
        found.append(Notice("! " + tr("Nothing is being stored."), reason=failure))
    return found + _worst_acknowledged(link) + _worst_asking(link, how_to_acknowledge)


def _last_known(link: Link) -> list[Notice]:
    alerts = [alert for alert in link.alerts if alert["urgent"] or not alert["acknowledged"]]
    if not alerts:
        return []
    text = tr("Last known: {alert}", alert=alerts[0]["text"])
    return [Notice(f"! {text}", _more(alerts), _colour(alerts[0]), loud=False)]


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
    seen = tr("seen earlier") if urgent[0].get("outgrown") else tr_as("alert", "seen")
    return [Notice(f"■ {urgent[0]['text']}", f"{more} · {seen}" if more else seen, loud=False)]


def _worst_asking(link: Link, how_to_acknowledge: str) -> list[Notice]:
    if not (asking := link.unacknowledged):
        return []
    hint = " · ".join(filter(None, (_more(asking), how_to_acknowledge)))
    return [Notice(f"! {asking[0]['text']}", hint, _colour(asking[0]), asks=asking[0])]


def _more(alerts: list[AlertBrief]) -> str:
    return tr_n("+{n} more", "+{n} more", len(alerts) - 1) if len(alerts) > 1 else ""


def _colour(alert: AlertBrief) -> str:
    return "over" if alert["urgent"] else "near"
