"""The figures of the statistics, as the command and the screen both put them. A missing one is a dash."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_console.wording.words import counted

if TYPE_CHECKING:
    from galleria_analytics.rooms.evaluation import AccuracyReport
    from galleria_analytics.stats.distributions import Family
    from galleria_analytics.stats.places import MuseumStatistics
    from galleria_analytics.stats.weibull import WeibullFit

FAMILIES: tuple[Family, ...] = ("weibull", "gamma", "lognormal", "normal", "exponential")
FIT_HEADINGS = ("k", "λ", "Weibull", "Gamma", "Lognorm", "Normal", "Expon")
HOLDS_KEY = "Holds 2.0× means that people stay twice as long as in a typical room."
SCORE_KEY = "Score: 1 is a little odd, 3 or more is rare."
LABELS_UNUSED = "Learning from the labels did not help, so they served to test the model."


def visits(count: int) -> str:
    return counted(count, "visit")


def minutes(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:,.{1 if seconds < 597 else 0}f} min"


def percent(share: float | None) -> str:
    if share is None:
        return "-"
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def decimal(value: float | None, unit: str = "") -> str:
    return "-" if value is None else f"{value:,.1f}{unit}"


def fit_cells(fit: WeibullFit | None, aic: dict[Family, float] | None, best: str = "best") -> list[str]:
    """k, λ, and how far each family's AIC is behind the best."""
    parameters = [f"{fit['k']:.2f}", minutes(fit["lambda_seconds"])] if fit else ["-", "-"]
    if aic is None:
        return parameters + ["-"] * len(FAMILIES)
    behind = (aic[family] - min(aic.values()) for family in FAMILIES)
    return parameters + [f"+{gap:.0f}" if gap else best for gap in behind]


def returns_sentence(museum: MuseumStatistics) -> str:
    skipping = f"{percent(museum['skip_a_room_share'])} skip at least one room."
    if museum["first_return_seconds"] is None:
        return f"Nobody goes back to a room. {skipping}"
    return (
        f"Those who go back to a room do so after about {minutes(museum['first_return_seconds'])}; "
        f"{percent(museum['fast_return_share'])} of returns take under 5 min. {skipping}"
    )


def typicality_sentence(typicality: float) -> str:
    return f"A visit and its pattern's route have {percent(typicality)} of their rooms in common, on average."


def accuracy_sentence(report: AccuracyReport) -> str:
    """The live figure first: it is the one that a guard sees, and the lower."""
    live, history = (report["methods"][name]["accuracy"] for name in ("live", "auto"))
    return f"The room is right {live:.1%} of the time live, and {history:.1%} in the history."
