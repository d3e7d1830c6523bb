"""What a scenario promised, set beside what came of it."""

from typing_extensions import TypedDict

from galleria_analytics.comparison.records import Comparison, PromiseKept
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr
from galleria_sim.advice.scenario import Promise, UncheckedScenario, to_scenario


class AdoptedScenario(TypedDict):
    """`promise` is null for a scenario that was saved without one."""

    name: str
    visitors: int
    promise: Promise | None


def adopted(name: str, scenario: UncheckedScenario, plan: Plan) -> AdoptedScenario:
    checked = to_scenario(name, scenario, plan)
    return {"name": name, "visitors": checked["visitors"], "promise": checked.get("promise")}


def beside_the_outcome(scenario: AdoptedScenario, result: Comparison) -> PromiseKept:
    promise, over = scenario["promise"], result["museum"]["minutes_over"]
    sentence = (
        _promised(scenario)
        + " "
        + tr(
            "So far: {visitors:,.0f} visitors and {minutes:,.0f} minutes over.",
            visitors=result["visitors"]["after"] or 0,
            minutes=over["after"] or 0,
        )
    )
    saving = promise["saving"] if promise else None
    if saving is not None and over["low"] is not None and over["high"] is not None:
        sentence += " " + _against_the_measured(saving, -over["high"], -over["low"])
    return {
        "scenario": scenario["name"],
        "visitors": scenario["visitors"],
        "minutes_over": promise["minutes_over"] if promise else None,
        "saving": saving,
        "sentence": sentence,
    }


def _promised(scenario: AdoptedScenario) -> str:
    name, visitors, promise = scenario["name"], scenario["visitors"], scenario["promise"]
    if promise is None:
        return tr('"{name}" promised {visitors:,} visitors a day.', name=name, visitors=visitors)
    return tr(
        '"{name}" promised {visitors:,} visitors and {minutes:,.0f} minutes over capacity a day.',
        name=name,
        visitors=visitors,
        minutes=promise["minutes_over"],
    )


def _against_the_measured(saving: float, least: float, most: float) -> str:
    if saving > most:
        told = to_tr("The promised saving of {minutes:,.0f} minutes is more than what was measured.")
    elif saving < least:
        told = to_tr("The promised saving of {minutes:,.0f} minutes is less than what was measured.")
    else:
        told = to_tr("The promised saving of {minutes:,.0f} minutes is in line with what was measured.")
    return tr(told, minutes=saving)
