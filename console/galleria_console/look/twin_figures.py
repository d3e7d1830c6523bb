"""The twin's errors and the forecast's track record as cells, the same in commands and screens."""

from datetime import timedelta
from typing import TYPE_CHECKING, Any

from galleria_console.look.words import seconds

if TYPE_CHECKING:
    from galleria_floorplans import Plan

Json = dict[str, Any]

RECORD_HEADINGS = ("Ahead", "Scored", "Forecast", "No change", "The usual", "Band held", "Band width")
CHECK_HEADINGS = ("Minutes", "Our δμ", "δVC", "People", "TVMM δμ", "δVC", "People")
CHECK_KEY = (
    "δμ: the error in the average stay. δVC: the error in how much stays vary.",
    "People: by how many people the count is wrong, on average.",
    "TVMM: the research paper's simpler model of visitors, shown for comparison.",
)
NOBODY_TRACKED = "Nobody is tracked, though the museum should be open: do not rely on this."
_FILLING_SECONDS = 600


def nobody_tracked(plan: "Plan", forecast: Json) -> bool:
    """Whether a slot or the opening hours are well under way, with no one in them in the past hour."""
    at, past = seconds(forecast["at"]), forecast["past"]
    today = plan.local(at).date()
    spans = [
        span
        for day in (today - timedelta(days=1), today)
        for span in [(slot.start, slot.end) for slot in plan.slots_on(day)]
        or filter(None, [plan.hours_on(day)])
        if span[0] + _FILLING_SECONDS <= at < span[1]
    ]
    return bool(spans) and not any(
        count and at + 60 * minutes > spans[0][0]
        for minutes, count in zip(past["minutes"], past["museum"], strict=True)
    )


def record_cells(horizon: Json) -> list[str]:
    errors = (
        "–" if horizon[key] is None else f"{horizon[key]:.1f}" for key in ("error", "no_change", "usual")
    )
    return [
        f"{horizon['minutes']} min",
        f"{horizon['forecasts']:,}",
        *errors,
        f"{horizon['held']:.0%}",
        f"{horizon['width']:.1f}",
    ]


def sides(result: Json) -> dict[str, Json]:
    """The three things that a validation compares, by name."""
    return {"Measured": result["measured"], "Ours": result["twins"]["auto"], "TVMM": result["twins"]["tvmm"]}


def place_of(side: Json, room: str | None) -> Json:
    """One room's entry in a validation, or with None the whole museum's."""
    place: Json = side["museum"] if room is None else side["rooms"][room]
    return place


def check_cells(result: Json, room: str | None) -> list[str]:
    cells = [f"{place_of(result['measured'], room)['mean_seconds'] / 60:.1f}"]
    for kind in ("auto", "tvmm"):
        place = place_of(result["twins"][kind], room)
        cells += [_signed(place["delta_mu"]), _signed(place["delta_vc"]), f"{place['people_error']:.1f}"]
    return cells


def verdict(twin: Json) -> str:
    name = twin["name"][0].upper() + twin["name"][1:]
    variation = "" if twin["worst_delta_vc"] is None else f", spread {twin['worst_delta_vc']:.0%}"
    times = f"times within {twin['worst_delta_mu'] or 0:.0%}{variation}"
    return f"{name}: {times}; room counts off by {twin['people_error']:.1f} people."


def _signed(share: float | None) -> str:
    return "–" if share is None else f"{round(share * 100):+}%".replace("+0%", "0%")
