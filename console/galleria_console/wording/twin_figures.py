"""The twin's errors and the forecast's track record as cells, the same in commands and screens."""

from __future__ import annotations

from datetime import timedelta
from typing import TYPE_CHECKING

from galleria_console.wording.words import seconds
from galleria_floorplans.language import to_tr, tr, tr_as, written

if TYPE_CHECKING:
    from galleria_analytics.patterns.records import PatternPortrait
    from galleria_floorplans import Plan
    from galleria_sim.forecast.scoring import HorizonRecord
    from galleria_sim.forecast.summary import MuseumForecast
    from galleria_sim.twin import TwinKind
    from galleria_sim.twin.validation import MeasuredPlace, TwinCheck, TwinPlace, ValidationSummary


RECORD_HEADINGS = (
    to_tr("Ahead"),
    to_tr("Scored"),
    to_tr("Forecast"),
    to_tr("No change"),
    to_tr("The usual"),
    to_tr("Band held"),
    to_tr("Band width"),
)
CHECK_HEADINGS = (
    to_tr("Minutes"),
    to_tr("Our δμ"),
    "δVC",
    to_tr("People"),
    "TVMM δμ",
    "δVC",
    to_tr("People"),
)
CHECK_KEY = (
    to_tr("δμ: the error in the average stay. δVC: the error in how much stays vary."),
    to_tr("People: by how many people the count is wrong, on average."),
    to_tr("TVMM: the research paper's simpler model of visitors, shown for comparison."),
)
ESTIMATED_OUTCOMES = to_tr(
    "Nobody knows the true numbers, so this is scored against the later estimates, allowing for their own "
    "error."
)
NOBODY_TRACKED = to_tr("Nobody is tracked, though the museum should be open: do not rely on this.")
_FILLING_SECONDS = 600


def nobody_tracked(plan: Plan, forecast: MuseumForecast) -> bool:
    """Whether a slot or the opening hours are well under way, with no one in them in the past hour."""
    at, past = seconds(forecast["at"]), forecast["past"]
    # Where only some carry a beacon, the estimate may hold the usual crowd with none heard.
    tracked = past.get("beacons", past["museum"])
    today = plan.local(at).date()
    spans = [
        span
        for day in (today - timedelta(days=1), today)
        for span in [(slot.start, slot.end) for slot in plan.slots_on(day)] or plan.open_periods_on(day)
        if span[0] + _FILLING_SECONDS <= at < span[1]
    ]
    return bool(spans) and not any(
        count and at + 60 * minutes > spans[0][0]
        for minutes, count in zip(past["minutes"], tracked, strict=True)
    )


def record_cells(horizon: HorizonRecord) -> list[str]:
    errors = (horizon["error"], horizon["no_change"], horizon["usual"])
    return [
        f"{horizon['minutes']} min",
        written(horizon["forecasts"], ","),
        *("–" if error is None else written(error, ".1f") for error in errors),
        f"{horizon['held']:.0%}",
        written(horizon["width"], ".1f"),
    ]


def largest_clusters(result: ValidationSummary) -> dict[str, PatternPortrait]:
    """Those of the measured visits and of each twin, by name. One with too few visits is left out."""
    found = {
        tr_as("visits", "Measured"): result["measured"]["largest_cluster"],
        tr("Ours"): result["twins"]["auto"]["largest_cluster"],
        "TVMM": result["twins"]["tvmm"]["largest_cluster"],
    }
    return {name: cluster for name, cluster in found.items() if cluster}


def measured_place(result: ValidationSummary, room: str | None) -> MeasuredPlace:
    """One room's figures, or with None the whole museum's."""
    return result["measured"]["museum"] if room is None else result["measured"]["rooms"][room]


def twin_place(result: ValidationSummary, kind: TwinKind, room: str | None) -> TwinPlace:
    twin = result["twins"][kind]
    return twin["museum"] if room is None else twin["rooms"][room]


def check_cells(result: ValidationSummary, room: str | None) -> list[str]:
    cells = [written(measured_place(result, room)["mean_seconds"] / 60, ".1f")]
    for place in (twin_place(result, "auto", room), twin_place(result, "tvmm", room)):
        cells += [
            _signed(place["delta_mu"]),
            _signed(place["delta_vc"]),
            written(place["people_error"], ".1f"),
        ]
    return cells


def verdict(twin: TwinCheck) -> str:
    name = twin["name"][0].upper() + twin["name"][1:]
    times, spread, people = twin["worst_delta_mu"] or 0, twin["worst_delta_vc"], twin["people_error"]
    if spread is None:
        message = to_tr("{name}: times within {times:.0%}; room counts off by {people:.1f} people.")
    else:
        message = to_tr(
            "{name}: times within {times:.0%}, spread {spread:.0%}; room counts off by {people:.1f} people."
        )
    return tr(message, name=name, times=times, spread=spread, people=people)


def _signed(share: float | None) -> str:
    if share is None:
        return "–"
    percent = round(share * 100)
    return f"{percent:+}%" if percent else "0%"
