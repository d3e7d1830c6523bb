"""Alerts in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.alerts import action_rows
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.table import Cell
from galleria_console.wording.words import clock, counted, day_and_clock, duration, seconds
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.actions.records import LoggedAction
    from galleria_collector.features.alerts.replies import AlertDetail, AlertList, AlertStep

CSV_HEADER = ("raised", "cleared", "kind", "room", "beacon", "text", "acknowledged_by", "acknowledged_at")


def is_asking(alert: AlertDetail) -> bool:
    return not (alert["acknowledged"] or alert["easing"] or alert["cleared"])


def lead(report: AlertList, period: str, palette: Palette) -> Text:
    active, webhook = report["active"], report["webhook"]
    waiting, easing = sum(map(is_asking, active)), sum(alert["easing"] for alert in active)
    standing = len(active) - easing
    logged = f"{len(report['log']):,}{' or more' if report['more'] else ''}"
    words = Text.assemble(
        (f"{counted(standing, 'alert')} now" if standing else "No alerts now", "bold"),
        (f", {waiting} to acknowledge" if waiting else "", f"bold {palette.near}"),
        (f", {easing} easing" if easing else "", palette.muted),
        (f". {logged} raised {period}.", palette.muted),
    )
    if webhook and webhook["problem"]:
        stuck = counted(webhook["waiting"], "message")
        words.append(f"\n! The webhook fails: {webhook['problem']}. {stuck} waiting.", palette.near)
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
    times = {key: day_and_clock(plan, moment, now) for key, moment in began.items()}
    wide = width >= 120
    answer_width = 28 if wide else 8
    lasted_width = 13 if wide else 0
    text_width = width - 7 - lasted_width - answer_width - max(map(len, times.values()), default=0)
    rows: dict[str, list[Cell]] = {}
    for alert in alerts:
        sign, colour = _look(alert, palette)
        lasted = (seconds(alert["cleared"]) if alert["cleared"] else now) - seconds(alert["raised"])
        quiet = palette.muted if alert["cleared"] else ""
        latest = (" (now)" if _has_changed(alert) else "", palette.muted)
        rows[alert["id"]] = [
            Text(times[alert["id"]], quiet),
            clipped(Text.assemble((f"{sign} ", colour), (alert["text"], quiet), latest), text_width),
            clipped(_answer(alert, plan, palette, with_time=wide), answer_width),
        ]
        if wide:
            rows[alert["id"]].insert(2, Text(duration(lasted), quiet))
    for action in actions:
        words, length, who = action_rows.cells(action, now, palette)
        middle = [clipped(words, text_width), length] if wide else [clipped(words, text_width)]
        rows[action["id"]] = [Text(times[action["id"]], palette.muted), *middle, clipped(who, answer_width)]
    standing = [alert["id"] for alert in alerts if not alert["cleared"]]
    past = sorted((key for key in rows if key not in standing), key=lambda key: -seconds(began[key]))
    headings = ["Began", "Alert", ">Lasted", "Seen by"] if wide else ["Began", "Alert", "Seen by"]
    return headings, {key: rows[key] for key in (*standing, *past)}


def detail(alert: AlertDetail, plan: Plan, palette: Palette, width: int, *, tall: bool) -> Text:
    sign, colour = _look(alert, palette)
    lines = [Text.assemble((f"{sign} ", colour), (alert["text"], "bold"))]
    if not alert["cleared"]:
        lines.append(Text("It clears by itself if this lasts." if alert["easing"] else alert["advice"]))
    steps = [_step(step, plan, with_text=tall) for step in alert["steps"][-6:]]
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


def _step(step: AlertStep, plan: Plan, *, with_text: bool) -> str:
    # An older collector gives only the whole sentence.
    what = step["what"]
    if "event" in step:
        # It also asks again when it comes back, or after a long stop, and is then no worse.
        event = "asked again" if step["event"] == "worsened" else step["event"]
        what = f"{event}: {step['text']}" if with_text and step["text"] else event
    return f"{clock(plan, step['at'])} {what}" + (f" by {step['who']}" if step["who"] else "")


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


def _answer(alert: AlertDetail, plan: Plan, palette: Palette, *, with_time: bool) -> Text:
    if alert.get("outgrown"):
        return Text("earlier", palette.near)
    if alert["acknowledged"]:
        who, at = alert["acknowledged_by"] or "", alert["acknowledged_at"]
        return Text(f"{who} at {clock(plan, at)}" if with_time and at else who, palette.muted)
    if alert["easing"]:
        return Text("no need", palette.muted)
    return Text("nobody", palette.muted) if alert["cleared"] else Text("NOT YET", f"bold {palette.near}")
