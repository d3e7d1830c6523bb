"""The charts of the statistics. Each is None where there is nothing to draw."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series
from galleria_floorplans.language import tr, tr_as, tr_n, written

if TYPE_CHECKING:
    from galleria_analytics.stats.people import PeopleCurve, PeoplePerRoom
    from galleria_analytics.stats.places import MuseumStatistics, PlaceStatistics
    from galleria_analytics.stats.sufficiency import SampleSize


def _in_minutes(seconds: list[float]) -> list[float]:
    return [value / 60 for value in seconds]


def _minutes(value: float) -> str:
    return tr("{minutes} min", minutes=written(value, "g"))


def _percent(share: float) -> str:
    return f"{share:.0%}"


def _clock(minutes: float) -> str:
    return f"{round(minutes) // 60 % 24:02}:{round(minutes) % 60:02}"


def _is_museum(place: PlaceStatistics) -> bool:
    return "attraction" not in place


def histogram(place: PlaceStatistics, fitted: bool) -> Plot | None:
    if (bars := place["histogram"]) is None:
        return None
    middles = _in_minutes([(low + high) / 2 for low, high in pairwise(bars["edges_seconds"])])
    if fitted and bars["fitted"]:
        series = [
            Series(tr_as("curve", "fit"), middles, bars["fitted"], "dots", "second"),
            Series("", middles, bars["counts"]),
        ]
        return Plot(tr("Visits by time spent"), series, x_format=_minutes)
    series = [Series("", middles, bars["counts"], "bars")]
    title = tr("Visits by time in the museum")
    if not _is_museum(place):
        title = tr("Visits by time in {room}", room=place["name"])
    if bars["beyond"]:
        title = tr_n("{title} ({n} longer)", "{title} ({n} longer)", bars["beyond"], title=title)
    return Plot(title, series, x_format=_minutes)


def quantiles(place: PlaceStatistics) -> Plot | None:
    if (pairs := place["qq"]) is None:
        return None
    fitted, observed = _in_minutes(pairs["fitted_seconds"]), _in_minutes(pairs["observed_seconds"])
    series = [Series("", fitted, fitted, "line", "muted"), Series("", fitted, observed, "points")]
    return Plot(tr("A good fit puts dots on the line"), series, x_format=_minutes)


def survival(museum: MuseumStatistics) -> Plot | None:
    if not (curve := museum.get("kaplan_meier")):
        return None
    minutes = _in_minutes(curve["seconds"])
    series = (
        [Series(tr_as("curve", "fit"), minutes, curve["fitted"], "dots", "second")] if curve["fitted"] else []
    )
    series.append(Series(tr_as("curve", "measured"), minutes, curve["inside"]))
    return Plot(tr("Still inside"), series, x_format=_minutes, y_format=_percent)


def people(curves: PeoplePerRoom, curve: PeopleCurve, room: str | None, capacity: int | None) -> Plot:
    minutes, by_slot = _in_minutes(curves["seconds"]), curves["over"] == "slot"
    title = tr("People in the museum") if room is None else tr("People in {room}", room=room)
    spread = [
        Band(tr("4 slots in 5") if by_slot else tr("4 days in 5"), minutes, curve["low"], curve["high"])
    ]
    return Plot(
        tr("{title}, from the slot's start", title=title) if by_slot else title,
        [Series(tr("average"), minutes, curve["mean"])],
        spread if curves["periods"] > 1 else (),
        [Rule(tr("capacity"), capacity)] if capacity else (),
        x_format=_minutes if by_slot else _clock,
        x_step=5 if by_slot else 30,
    )


def errors(sample: SampleSize) -> Plot | None:
    if (subsets := sample["subsets"]) is None:
        return None
    series = [
        Series(tr("time in rooms"), subsets["visits"], subsets["dwell_error"]),
        Series(tr("people per room"), subsets["visits"], subsets["people_error"], "dots", "second"),
    ]
    return Plot(tr("How far off the figures are, by visits tracked"), series, y_format=_percent)
