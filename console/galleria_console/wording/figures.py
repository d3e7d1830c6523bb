"""The figures of the statistics, as the command and the screen both put them. A missing one is a dash."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_floorplans.language import to_tr, tr, tr_as, tr_n, written

if TYPE_CHECKING:
    from galleria_analytics.rooms.evaluation import AccuracyReport
    from galleria_analytics.stats.distributions import Family
    from galleria_analytics.stats.places import MuseumStatistics
    from galleria_analytics.stats.weibull import WeibullFit

FAMILIES: tuple[Family, ...] = ("weibull", "gamma", "lognormal", "normal", "exponential")
FIT_HEADINGS = ("k", "λ", "Weibull", "Gamma", "Lognorm", "Normal", "Expon")  # untranslated
HOLDS_KEY = to_tr("Holds 2.0× means that people stay twice as long as in a typical room.")
SCORE_KEY = to_tr("Score: 1 is a little odd, 3 or more is rare.")
LABELS_UNUSED = to_tr("Learning from the labels did not help, so they served to test the model.")


def visits(count: int) -> str:
    return tr_n("{n:,} visit", "{n:,} visits", count)


def minutes(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    return tr("{minutes} min", minutes=written(seconds / 60, ".1f" if seconds < 597 else ",.0f"))


def percent(share: float | None) -> str:
    if share is None:
        return "-"
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def decimal(value: float | None, unit: str = "") -> str:
    return "-" if value is None else written(value, ",.1f") + unit


def fit_cells(fit: WeibullFit | None, aic: dict[Family, float] | None, best: str = "") -> list[str]:
    """k, λ, and how far each family's AIC is behind the best."""
    parameters = [written(fit["k"], ".2f"), minutes(fit["lambda_seconds"])] if fit else ["-", "-"]
    if aic is None:
        return parameters + ["-"] * len(FAMILIES)
    behind = (aic[family] - min(aic.values()) for family in FAMILIES)
    return parameters + [f"+{gap:.0f}" if gap else best or tr_as("fit", "best") for gap in behind]


def returns_sentence(museum: MuseumStatistics) -> str:
    skipping = tr("{share} skip at least one room.", share=percent(museum["skip_a_room_share"]))
    if museum["first_return_seconds"] is None:
        return tr("Nobody goes back to a room.") + " " + skipping
    returning = tr(
        "Those who go back to a room do so after about {time}; {share} of returns take under 5 min.",
        time=minutes(museum["first_return_seconds"]),
        share=percent(museum["fast_return_share"]),
    )
    return f"{returning} {skipping}"


def typicality_sentence(typicality: float) -> str:
    return tr(
        "A visit and its pattern's route have {share} of their rooms in common, on average.",
        share=percent(typicality),
    )


def accuracy_sentence(report: AccuracyReport) -> str:
    """The live figure first: it is the one that a guard sees, and the lower."""
    live, history = (report["methods"][name]["accuracy"] for name in ("live", "auto"))
    return tr(
        "The room is right {live:.1%} of the time live, and {history:.1%} in the history.",
        live=live,
        history=history,
    )
