"""Alerts in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.alerts import action_rows
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.table import Cell, width_left
from galleria_console.wording.words import clock, day_and_clock, duration, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n, written

if TYPE_CHECKING:
    from galleria_collector.features.actions.records import LoggedAction
    from galleria_collector.features.alerts.replies import AlertDetail, AlertList, AlertStep

CSV_HEADER = ("raised", "cleared", "kind", "room", "beacon", "text", "acknowledged_by", "acknowledged_at")
# It also asks again when it comes back, or after a long stop, and is then no worse.
_EVENTS = {
    "raised": to_tr("raised"),
    "worsened": to_tr("asked again"),
    "acknowledged": to_tr("acknowledged"),
    "cleared": to_tr("cleared"),
}
_USUAL_TEXT_WIDTH = 70


def is_asking(alert: AlertDetail) -> bool:
    return not (alert["acknowledged"] or alert["easing"] or alert["cleared"])


def lead(report: AlertList, period: str, palette: Palette) -> Text:
    active, webhook = report["active"], report["webhook"]
    waiting, easing = sum(map(is_asking, active)), sum(alert["easing"] for alert in active)
    standing = len(active) - easing
    now = [
        Text(
            tr_n("{n:,} alert now", "{n:,} alerts now", standing) if standing else tr("No alerts now"), "bold"
        )
    ]
    if waiting:
        now.append(Text(tr("{count:,} to acknowledge", count=waiting), f"bold {palette.near}"))
    if easing:
        now.append(Text(tr("{count:,} easing", count=easing), palette.muted))
    logged = written(len(report["log"]), ",") + ("+" if report["more"] else "")
    words = Text(", ").join(now)
    words.append(". " + tr("{count} in the log ({period}).", count=logged, period=period), palette.muted)
    if webhook and webhook["problem"]:
        stuck = tr_n(
            "The webhook fails: {problem}. {n:,} message waiting.",
            "The webhook fails: {problem}. {n:,} messages waiting.",
            webhook["waiting"],
            problem=webhook["problem"],
        )
        words.append(f"\n! {stuck}", palette.near)
    return words


def alert_rows(
    alerts: Sequence[AlertDetail],
    actions: Sequence[LoggedAction],
    plan: Plan,
    now: float,
    palette: Palette,
    width: int,
) -> tuple[list[str], dict[str, list[Cell]]]:
    """The alerts that stand, and then those that cleared and what staff did, with the newest first."""
    began = {alert["id"]: alert["raised"] for alert in alerts} | {each["id"]: each["at"] for each in actions}
    wide = width >= 120
    cells = {alert["id"]: _cells(alert, plan, now, palette, with_time=wide) for alert in alerts}
    cells |= {action["id"]: action_rows.cells(action, now, palette) for action in actions}
    standing = [alert["id"] for alert in alerts if not alert["cleared"]]
    past = sorted((key for key in cells if key not in standing), key=lambda key: -seconds(began[key]))
    keys = [*standing, *past]
    times = [
        Text(day_and_clock(plan, began[key], now), "" if key in standing else palette.muted) for key in keys
    ]
    columns = {tr("Began"): times}
    if wide:
        columns[">" + tr("Lasted")] = [cells[key][1] for key in keys]
    columns[tr("State")] = [clipped(cells[key][2], 36 if wide else 16) for key in keys]
    text_width = width_left(width, *([Text(heading), *column] for heading, column in columns.items()))
    changed, updated = {alert["id"] for alert in alerts if _has_changed(alert)}, " " + tr("(updated)")
    rows: dict[str, list[Cell]] = {}
    for key, (time, *others) in zip(keys, zip(*columns.values(), strict=True), strict=True):
        words = cells[key][0]
        if key in changed and words.cell_len + cell_len(updated) <= text_width:
            words.append(updated, palette.muted)
        rows[key] = [time, clipped(words, text_width), *others]
    first, *rest = columns
    # The columns stay in place as alerts come and go, and ASCII mode has room to spell names out.
    return [first, tr("Alert").ljust(min(text_width, _USUAL_TEXT_WIDTH)), *rest], rows


def detail(alert: AlertDetail, plan: Plan, palette: Palette, width: int, *, tall: bool) -> Text:
    sign, colour = _look(alert, palette)
    lines = [Text.assemble((f"{sign} ", colour), (alert["text"], "bold"))]
    if alert["cleared"]:
        lines.append(Text(tr("It is over, and there is nothing to do.")))
    elif alert["easing"]:
        lines.append(Text(tr("There is nothing to acknowledge. It clears by itself if this lasts.")))
    else:
        lines.append(Text(alert["advice"]))
    steps = [_step(step, plan, with_text=True) for step in alert["steps"][-6:]]
    if not tall and (not _has_changed(alert) or cell_len(" · ".join(steps)) > width):
        steps = [_step(step, plan, with_text=False) for step in alert["steps"][-6:]]
    while not tall and len(steps) > 1 and cell_len(" · ".join(steps)) > width:
        del steps[0]
    lines.append(Text(("\n" if tall else " · ").join(steps), palette.muted))
    return Text("\n").join(lines)


def csv_row(alert: AlertDetail) -> list[str | None]:
    return [
        alert["raised"],
        alert["cleared"],
        alert["kind"],
        alert["room"],
        alert["beacon"],
        alert["text"],
        alert["acknowledged_by"],
        alert["acknowledged_at"],
    ]


def _cells(
    alert: AlertDetail, plan: Plan, now: float, palette: Palette, *, with_time: bool
) -> tuple[Text, Text, Text]:
    """What is wrong, how long it has lasted, and whether it has been seen."""
    sign, colour = _look(alert, palette)
    lasted = (seconds(alert["cleared"]) if alert["cleared"] else now) - seconds(alert["raised"])
    quiet = palette.muted if alert["cleared"] else ""
    words = Text.assemble((f"{sign} ", colour), (alert["text"], quiet))
    return words, Text(duration(lasted), quiet), _state(alert, plan, palette, with_time=with_time)


def _step(step: AlertStep, plan: Plan, *, with_text: bool) -> str:
    # An older collector gives only the whole sentence.
    what = step["what"]
    if "event" in step:
        event = tr(_EVENTS.get(step["event"], step["event"]))
        what = f"{event}: {step['text']}" if with_text and step["text"] else event
    said = f"{clock(plan, step['at'])} {what}"
    return tr("{event} by {who}", event=said, who=step["who"]) if step["who"] else said


def _has_changed(alert: AlertDetail) -> bool:
    if alert["cleared"] or alert["easing"]:
        return False
    first = alert["steps"][0]
    if "text" in first:
        return first["text"] != alert["text"]
    return first["what"] != f"raised: {alert['text']}"


def _look(alert: AlertDetail, palette: Palette) -> tuple[str, str]:
    if alert["cleared"]:
        return "○", palette.muted
    if alert["easing"]:
        return "↓", palette.ok
    return ("■", palette.over) if alert["urgent"] else ("▲", palette.near)


def _state(alert: AlertDetail, plan: Plan, palette: Palette, *, with_time: bool) -> Text:
    if alert.get("outgrown"):
        return Text(tr("seen earlier"), palette.near)
    if alert["acknowledged"]:
        who, at = alert["acknowledged_by"] or "", alert["acknowledged_at"]
        if with_time and at:
            return Text(tr("seen by {who} at {time}", who=who, time=clock(plan, at)), palette.muted)
        return Text(tr("seen by {who}", who=who), palette.muted)
    if alert["cleared"]:
        return Text(tr("ended unseen"), palette.muted)
    if alert["easing"]:
        return Text(tr("easing"), palette.muted)
    return Text(tr("TO ACKNOWLEDGE"), f"bold {palette.near}")
