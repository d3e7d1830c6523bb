"""The twin's errors and the forecast's track record as cells, the same in commands and screens."""

from typing import Any

Json = dict[str, Any]

RECORD_HEADINGS = ("Ahead", "Scored", "Forecast", "No change", "The usual", "Band held", "Band width")
CHECK_HEADINGS = ("Minutes", "Our δμ", "δVC", "People", "TVMM δμ", "δVC", "People")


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
    variation = "" if twin["worst_delta_vc"] is None else f", their spread {twin['worst_delta_vc']:.0%}"
    times = f"times within {twin['worst_delta_mu'] or 0:.0%}{variation}"
    return f"{name}: {times}; {twin['people_error']:.1f} people off a room."


def _signed(share: float | None) -> str:
    return "–" if share is None else f"{round(share * 100):+}%".replace("+0%", "0%")
