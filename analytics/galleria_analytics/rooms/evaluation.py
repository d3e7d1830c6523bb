"""How well each method does on labelled time, which rooms get confused, and what would help."""

from collections.abc import Mapping

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.records import Labels, Sightings
from galleria_analytics.rooms.labelling import check_labels
from galleria_analytics.rooms.model import Model, state_names
from galleria_analytics.rooms.progress import part_of
from galleria_analytics.rooms.reconstruction import reconstruct
from galleria_analytics.rooms.scoring import Score, score_visits
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr
from galleria_floorplans.naming import some_of

WANTED_SECONDS = 60.0
"""Labelled time to aim for in each room."""
CONFUSED_SHARE = 0.05
POOR_SHARE = 0.85
TITLES = {
    "auto": "Galleria",  # untranslated
    "live": to_tr("Galleria, as shown live"),
    "current": to_tr("The model in use"),
    "unlabelled": to_tr("Galleria with no labels"),
    "mlp": to_tr("Paper: neural network"),
    "window": to_tr("Paper: sliding window"),
    "argmax": to_tr("Paper: strongest signal"),
}


class MethodAccuracy(TypedDict):
    title: str
    accuracy: float
    changes: int


class RoomAccuracy(TypedDict):
    labelled_seconds: float
    accuracy: float | None


class RoomConfusion(TypedDict):
    room: str
    taken_for: str
    share: float


class AccuracyReport(TypedDict):
    """Rooms, confusions and advice are those of the "auto" method."""

    labelled_seconds: float
    true_changes: int
    methods: dict[str, MethodAccuracy]
    rooms: dict[str, RoomAccuracy]
    confusions: list[RoomConfusion]
    advice: list[str]


def evaluate(
    sightings: Sightings,
    plan: Plan,
    labels: Labels,
    model: Model | None = None,
    *,
    seed: int = 0,
    progress: Progress = no_progress,
) -> AccuracyReport:
    """Scores every method on a labelled recording. Use one that the model was not trained on."""
    check_labels(sightings, labels)
    # By name: the model, the method, and whether it runs as the live view does.
    trials = {"auto": (model, "auto", False), "live": (model, "auto", True)}
    if model is not None:
        trials["unlabelled"] = (None, "auto", False)
        if model.network("paper"):
            trials["mlp"] = (model, "mlp", False)
    trials |= {"window": (None, "window", False), "argmax": (None, "argmax", False)}
    scores = {}
    for done, (name, (used, method, live)) in enumerate(trials.items()):
        part = part_of(progress, done / len(trials), (done + 1) / len(trials))
        visits = reconstruct(sightings, plan, used, method, live=live, seed=seed, progress=part)
        scores[name] = score_visits(visits, labels, plan)
    return summarise(scores, plan)


def summarise(scores: Mapping[str, Score], plan: Plan) -> AccuracyReport:
    seconds, names = scores["auto"].seconds, state_names(plan)
    labelled = seconds.sum(axis=1)
    share = seconds / labelled[:, None].clip(1e-9)
    wrong = np.argwhere((share >= CONFUSED_SHARE) & ~np.eye(len(names), dtype=bool)).tolist()
    wrong.sort(key=lambda pair: -share[pair[0], pair[1]])
    return {
        "labelled_seconds": round(float(labelled.sum()), 1),
        "true_changes": scores["auto"].true_changes,
        "methods": {
            name: {
                "title": tr(title),
                "accuracy": round(scores[name].accuracy, 4),
                "changes": scores[name].changes,
            }
            for name, title in TITLES.items()
            if name in scores
        },
        "rooms": {
            name: {
                "labelled_seconds": round(float(labelled[room]), 1),
                "accuracy": round(float(share[room, room]), 4) if labelled[room] else None,
            }
            for room, name in enumerate(names)
        },
        "confusions": [
            {"room": names[room], "taken_for": names[other], "share": round(float(share[room, other]), 4)}
            for room, other in wrong
        ],
        "advice": _advice(plan, wrong, share.diagonal().tolist(), labelled.tolist()),
    }


def worded_again(report: AccuracyReport, plan: Plan) -> AccuracyReport:
    """With its titles and advice in the current language. Rooms that the plan has lost get no advice."""
    position = {name: at for at, name in enumerate(state_names(plan))}
    rooms = [report["rooms"].get(name, {"labelled_seconds": 0.0, "accuracy": None}) for name in position]
    pairs = ((each["room"], each["taken_for"]) for each in report["confusions"])
    wrong = [[position[room], position[other]] for room, other in pairs if {room, other} <= position.keys()]
    right, labelled = (
        [each["accuracy"] or 0.0 for each in rooms],
        [each["labelled_seconds"] for each in rooms],
    )
    methods: dict[str, MethodAccuracy] = {
        name: {**method, "title": tr(TITLES.get(name, method["title"]))}
        for name, method in report["methods"].items()
    }
    return {**report, "methods": methods, "advice": _advice(plan, wrong, right, labelled)}


def _advice(plan: Plan, wrong: list[list[int]], right: list[float], labelled: list[float]) -> list[str]:
    worst: dict[int, int] = {}
    for room, other in wrong:
        if right[room] < POOR_SHARE:
            worst.setdefault(room, other)
    advice = [_remedy(plan, room, other) for room, other in worst.items()][:5]
    short = [room.name for at, room in enumerate(plan.rooms) if labelled[at] < WANTED_SECONDS]
    if short:
        advice.append(tr("Walk for longer in {rooms}: under a minute is labelled.", rooms=some_of(short, 4)))
    return advice


def _remedy(plan: Plan, room: int, other: int) -> str:
    out = len(plan.rooms)
    if room == out:
        return tr(
            "Beacons outside are shown in {room}: put a receiver beside their tray.", room=plan.name_of(other)
        )
    name = plan.rooms[room].name
    if other == out:
        return tr("Beacons in {name} go unheard or seem to be outside: add a receiver there.", name=name)
    rival = plan.rooms[other]
    if not plan.rooms[room].receivers:
        return tr(
            "{name} has no receiver and is taken for {rival}: put one there.", name=name, rival=rival.name
        )
    if not rival.receivers:
        return tr(
            "{name} is taken for {rival}, which has no receiver: put one in {rival}.",
            name=name,
            rival=rival.name,
        )
    return tr("Add a receiver in {name}, on the side towards {rival}.", name=name, rival=rival.name)
