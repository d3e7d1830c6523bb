"""The named scenarios that a collector keeps."""

from typing_extensions import TypedDict

from galleria_collector.store import Store
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr, tr_as
from galleria_sim.advice.scenario import FORMAT, Scenario, UncheckedScenario, timetable_of, to_scenario

KIND = "scenario"
LONGEST_NAME = 60
MOST_SCENARIOS = 40


class NoSuchScenario(GalleriaError):
    pass


class SavedScenario(TypedDict):
    """`who` saved it, and `saved` is when."""

    name: str
    visitors: int
    who: str
    saved: str


def save_scenario(
    store: Store, plan: Plan, name: str, scheme: UncheckedScenario, who: str, when: float
) -> Scenario:
    """Replaces any scenario of that name."""
    if not name.strip() or len(name) > LONGEST_NAME or not name.isprintable():
        raise GalleriaError(
            tr("Give the scenario a name of 1 to {most} printable characters.", most=LONGEST_NAME)
        )
    names = store.documents.names(KIND)
    if len(names) >= MOST_SCENARIOS and name not in names:
        raise GalleriaError(tr("There are already {most} scenarios. Delete one first.", most=MOST_SCENARIOS))
    scenario = to_scenario(name, scheme, plan)
    store.documents.put(KIND, name, scenario, who, when, FORMAT)
    return scenario


def load_scenario(store: Store, name: str) -> Scenario:
    document = store.documents.get(KIND, name, FORMAT)
    if document is None:
        names = ", ".join(store.documents.names(KIND)[:10]) or tr_as("scenarios", "none")
        raise NoSuchScenario(
            tr("No scenario is called {name!r}. Saved so far: {names}.", name=name, names=names)
        )
    scenario: Scenario = document.body
    return scenario


def usable_scenarios(store: Store, plan: Plan) -> tuple[dict[str, Scenario], dict[str, str]]:
    """All that fit the present plan, by name; and for the others, why not."""
    usable, reasons = {}, {}
    for name in store.documents.names(KIND):
        try:
            scenario = load_scenario(store, name)
            timetable_of(name, scenario, plan)
            usable[name] = scenario
        except GalleriaError as error:
            reasons[name] = str(error)
    return usable, reasons


def list_scenarios(store: Store, plan: Plan) -> list[SavedScenario]:
    """Newest first."""
    return [
        {
            "name": document.name,
            "visitors": document.body["visitors"],
            "who": document.who,
            "saved": plan.local(round(document.when)).isoformat(),
        }
        for document in store.documents.list(KIND, version=FORMAT, newest_first=True)
    ]
