"""Scenarios side by side, each judged afresh on the present twin and capacities."""

from collections.abc import Mapping
from dataclasses import replace

from galleria_analytics.arrays import Progress, no_progress
from galleria_sim.advice import cautions
from galleria_sim.advice.adviser import AdviceSummary, Adviser, ConfirmedScheme
from galleria_sim.advice.conditions import about_the_conditions
from galleria_sim.advice.scenario import UncheckedScenario, timetable_of
from galleria_sim.advice.schedule import last_entry
from galleria_sim.advice.today import papers_timetable


class ComparedScenario(ConfirmedScheme):
    name: str
    cautions: list[str]


class ScenarioComparison(AdviceSummary):
    """`paper` is the published study's scheme, as a yardstick."""

    paper: ConfirmedScheme
    scenarios: list[ComparedScenario]


def compare_scenarios(
    adviser: Adviser, scenarios: Mapping[str, UncheckedScenario], progress: Progress = no_progress
) -> ScenarioComparison:
    """Today's scheme, the paper's and the named scenarios, all confirmed by simulation."""
    named = {
        name: replace(timetable_of(name, scenario, adviser.plan), breaks=adviser.today.breaks)
        for name, scenario in scenarios.items()
    }
    paper = papers_timetable(adviser.plan, adviser.today, last_entry(adviser))
    # Keyed by position, since a scenario may well be called "current".
    numbered = {str(position): timetable for position, timetable in enumerate(named.values())}
    schemes = adviser.confirmed({"current": adviser.today, "paper": paper, **numbered}, progress)
    schemes = cautions.checked(adviser, schemes)
    compared: list[ComparedScenario] = []
    for (name, timetable), key in zip(named.items(), numbered, strict=True):
        scheme = schemes[key]
        found = [
            *cautions.about_the_gain(scheme["gain"]),
            *cautions.about_the_check(scheme),
            *about_the_conditions(adviser, timetable, scheme, schemes["current"]),
        ]
        compared.append({"name": name, **scheme, "cautions": found})
    return {
        "current": schemes["current"],
        "paper": schemes["paper"],
        "scenarios": compared,
        "cautions": [
            *cautions.about_the_count(adviser, schemes["current"]),
            *cautions.about_the_evidence(adviser, adviser.today, *named.values()),
        ],
        **adviser.context(),
    }
