"""The figures of the statistics, as the command and the screen both put them. A missing one is a dash."""

from typing import Any

from galleria_console.look.words import counted

FIT_HEADINGS = ("k", "λ", "Best by AIC", "Weibull behind by")


def visits(count: int) -> str:
    return counted(count, "visit")


def minutes(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    return f"{seconds / 60:,.{1 if seconds < 597 else 0}f} min"


def percent(share: float | None) -> str:
    if share is None:
        return "-"
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def decimal(value: float | None, unit: str = "") -> str:
    return "-" if value is None else f"{value:,.1f}{unit}"


def fit_cells(place: dict[str, Any]) -> tuple[str, str, str, str]:
    fit, aic = place["weibull"], place["aic"]
    if fit is None:
        return "-", "-", "-", "-"
    best = min(aic, key=aic.get) if aic else "-"
    behind = decimal(aic["weibull"] - aic[best] if aic else None)
    return f"{fit['k']:.2f}", minutes(fit["lambda_seconds"]), best, behind


def returns_sentence(museum: dict[str, Any]) -> str:
    skipping = f"{percent(museum['skip_a_room_share'])} skip at least one room."
    if museum["first_return_seconds"] is None:
        return f"Nobody goes back to a room. {skipping}"
    return (
        f"Those who go back to a room do so after about {minutes(museum['first_return_seconds'])}; "
        f"{percent(museum['fast_return_share'])} of returns take under 5 min. {skipping}"
    )
