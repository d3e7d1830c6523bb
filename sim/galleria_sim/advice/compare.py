"""Scenarios side by side, each judged afresh on the present twin and capacities."""

from collections.abc import Mapping
from typing import Any

from galleria_analytics.arrays import Progress, no_progress
from galleria_sim.advice import cautions
from galleria_sim.advice.adviser import Adviser
from galleria_sim.advice.outcome import Json
from galleria_sim.advice.scenario import timetable_of
from galleria_sim.advice.schedule import last_entry
from galleria_sim.advice.today import papers_timetable


def compare_scenarios(
    adviser: Adviser, scenarios: Mapping[str, Mapping[str, Any]], progress: Progress = no_progress
) -> Json:
    """Today's scheme, the paper's and the named scenarios, all confirmed by simulation."""
    named = {name: timetable_of(name, scenario, adviser.plan) for name, scenario in scenarios.items()}
    paper = papers_timetable(adviser.plan, adviser.today, last_entry(adviser))
    # Keyed by position, since a scenario may well be called "current".
    numbered = {str(position): timetable for position, timetable in enumerate(named.values())}
    schemes = adviser.confirmed({"current": adviser.today, "paper": paper, **numbered}, progress)
    compared = []
    for (name, timetable), key in zip(named.items(), numbered, strict=True):
        scheme = schemes[key]
        found = [
            *cautions.about_the_gain(scheme["gain"]),
            *cautions.about_the_check(scheme),
            *cautions.about_the_conditions(adviser, timetable, scheme, schemes["current"]),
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
