"""The report on a newly trained model."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.calibrate.walk import model_in_use, room_name, wrapped
from galleria_console.tui.widgets.painted import spread
from galleria_console.wording.figures import LABELS_UNUSED, accuracy_sentence
from galleria_console.wording.words import duration
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n, written

if TYPE_CHECKING:
    from galleria_analytics.rooms.evaluation import AccuracyReport, MethodAccuracy
    from galleria_collector.features.calibration.service import CalibrationSummary

CHOICE = to_tr("Press y to adopt it, x to discard it.")
_WORTH_HAVING = 0.01


def result_lines(plan: Plan, state: CalibrationSummary, width: int, palette: Palette) -> list[Text]:
    report = state["candidate"]
    if report is None:
        step = tr("Press r to train one. It runs in the collector, and changes nothing until you adopt it.")
        lead = wrapped(tr("No new model is waiting.") + f" {model_in_use(state)}", width, "bold")
        return [*lead, *wrapped(step, width, palette.muted), Text(), *wrapped(state["problem"] or "", width)]
    if report["held_out"] is None:
        return _unlabelled(state, report["sightings"], width, palette)
    if report["held_out"] == "walks":
        message = to_tr("Measured on {time} of walks held out from training.")
    else:
        message = to_tr("Measured on {time} of stretches held out from training.")
    basis = tr(message, time=duration(report["labelled_seconds"]))
    if not report["labels_used"]:
        basis += f" {tr(LABELS_UNUSED)}"
    lines = [
        *wrapped(accuracy_sentence(report), width, "bold"),
        *wrapped(_gain(report["methods"]), width, "bold"),
        Text(tr(CHOICE)),
        *wrapped(basis, width, palette.muted),
        Text(),
    ]
    half = min(64, (width - 3) // 2)
    left, right = _methods(report, half, palette), _confusions(plan, report, half, palette)
    for row in range(max(len(left), min(len(right), 7 if width < 120 else 20))):
        line = left[row] if row < len(left) else Text(" " * half)
        lines.append(Text.assemble(line, "   ", right[row] if row < len(right) else ""))
    if report["advice"]:
        lines += [Text(), Text(tr("What would help"), palette.muted)]
    lines += [line for advice in report["advice"] for line in wrapped(advice, width)]
    return lines if width < 120 else [*lines, Text(), *_rooms(plan, report, half, palette)]


def _gain(methods: dict[str, MethodAccuracy]) -> str:
    """The model in use is scored on the history alone, so that is where the two are compared."""
    if "current" not in methods:
        return ""
    old = methods["current"]["accuracy"]
    gain = methods["auto"]["accuracy"] - old
    if gain >= _WORTH_HAVING:
        return tr("The model in use scores {old:.1%} in the history, so the new one is better.", old=old)
    if gain > -_WORTH_HAVING:
        return tr("The model in use scores {old:.1%} in the history, so adopting gains little.", old=old)
    return tr(
        "The model in use scores {old:.1%} in the history, which is better, unless it learned from these "
        "same labels.",
        old=old,
    )


def _rooms(plan: Plan, report: AccuracyReport, width: int, palette: Palette) -> list[Text]:
    """The worst first."""
    rooms = sorted(
        (each["accuracy"], room) for room, each in report["rooms"].items() if each["accuracy"] is not None
    )
    heading = spread(Text(tr("Room"), palette.muted), Text(tr("Right room"), palette.muted), width)
    return [heading, *(_bar(room_name(plan, room), share, width, "", palette) for share, room in rooms)]


def _bar(title: str, share: float, width: int, style: str, palette: Palette) -> Text:
    length = max(0, width - 31)
    bar = ("━" * round(length * share)).ljust(length)
    return spread(
        Text(title, style),
        Text.assemble((bar, style or palette.faint), (written(share, "6.1%"), style)),
        width,
    )


def _unlabelled(state: CalibrationSummary, sightings: int, width: int, palette: Palette) -> list[Text]:
    lines = [
        Text(
            tr_n(
                "A new model has learned from {n:,} sighting.",
                "A new model has learned from {n:,} sightings.",
                sightings,
            ),
            "bold",
        ),
        *wrapped(
            tr("With no labelled walk its accuracy is unknown.") + f" {tr(CHOICE)}", width, palette.muted
        ),
    ]
    if state.get("learning"):
        note = tr("The collector also learns by itself, and prefers that to a model with no labels.")
        lines += [Text(), *wrapped(note, width)]
    if state["model"] and state["model"]["labelled_seconds"]:
        warning = "! " + tr(
            "The model in use was taught or tested with labels, and is likely the better one."
        )
        lines += [Text(), *wrapped(warning, width, palette.near)]
    return lines


def _methods(report: AccuracyReport, width: int, palette: Palette) -> list[Text]:
    lines = [spread(Text(tr("Method"), palette.muted), Text(tr("Right room"), palette.muted), width)]
    for name, method in report["methods"].items():
        style = f"bold {palette.accent}" if name == "auto" else ""
        lines.append(_bar(method["title"], method["accuracy"], width, style, palette))
    return lines


def _confusions(plan: Plan, report: AccuracyReport, width: int, palette: Palette) -> list[Text]:
    lines = [spread(Text(tr("Room → taken for"), palette.muted), Text(tr("Time"), palette.muted), width)]
    for each in report["confusions"]:
        pair = f"{room_name(plan, each['room'])} → {room_name(plan, each['taken_for'])}"
        lines.append(spread(Text(pair), Text(f"{each['share']:.0%}"), width))
    return lines if report["confusions"] else [*lines, Text(tr("No rooms are often confused."))]
