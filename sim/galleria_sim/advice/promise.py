"""What a scenario promised, set beside what came of it."""

from typing_extensions import TypedDict

from galleria_analytics.comparison.records import Comparison, PromiseKept
from galleria_floorplans import Plan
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
    promised, came = f"{scenario['visitors']:,} visitors", f"{result['visitors']['after'] or 0:,.0f} visitors"
    if promise:
        promised += f" and {promise['minutes_over']:,.0f} minutes over capacity"
    came += f" and {over['after'] or 0:,.0f} minutes over"
    sentence = f'"{scenario["name"]}" promised {promised} a day. So far: {came}.'
    saving = promise["saving"] if promise else None
    if saving is not None and over["low"] is not None and over["high"] is not None:
        beside = (
            "more than"
            if saving > -over["low"]
            else "less than"
            if saving < -over["high"]
            else "in line with"
        )
        sentence += f" The promised saving of {saving:,.0f} minutes is {beside} what was measured."
    return {
        "scenario": scenario["name"],
        "visitors": scenario["visitors"],
        "minutes_over": promise["minutes_over"] if promise else None,
        "saving": saving,
        "sentence": sentence,
    }
