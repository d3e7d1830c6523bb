"""Learning a museum's radio, with labels or without."""

from dataclasses import dataclass, replace

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Ints, Progress, no_progress
from galleria_analytics.records import Labels, Sightings
from galleria_analytics.rooms import paper
from galleria_analytics.rooms.evaluation import AccuracyReport, summarise, worded_again
from galleria_analytics.rooms.fitting import UNKNOWN
from galleria_analytics.rooms.frames import Frames, resample
from galleria_analytics.rooms.labelled import KINDS, unheard_rooms, with_labels
from galleria_analytics.rooms.labelling import check_labels, covering_labels, of_heard_beacons, states_of
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.outages import with_outages
from galleria_analytics.rooms.progress import part_of
from galleria_analytics.rooms.reconstruction import visits_in
from galleria_analytics.rooms.runs import Run
from galleria_analytics.rooms.scoring import Score, score_runs
from galleria_analytics.rooms.unlabelled import lasting_model
from galleria_analytics.rooms.validation import Validation
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr

UNVALIDATED_BLEND = {"plan": 0.1, "relative": 0.6}
CONTEXT_FRAMES = 30


class UnlabelledTraining(TypedDict):
    sightings: int
    labels_used: bool
    held_out: None


class LabelledTraining(AccuracyReport):
    """`held_out` names what was kept from training, to measure the accuracy on."""

    sightings: int
    labels_used: bool
    held_out: str


TrainingReport = UnlabelledTraining | LabelledTraining


def reworded(report: TrainingReport, plan: Plan) -> TrainingReport:
    """In the current language."""
    return report if report["held_out"] is None else {**report, **worded_again(report, plan)}


def train(
    sightings: Sightings,
    plan: Plan,
    labels: Labels | None = None,
    *,
    validate: bool = True,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Model:
    """A model for this plan.

    Without `validate` it fits one small classifier and takes the labels on trust: many times quicker, but
    not checked against doing without them, and without the paper's network.
    """
    if validate or labels is None:
        return train_and_report(sightings, plan, labels, seed=seed, progress=progress)[0]
    frames = _frames(sightings, plan)
    labelled = _LabelledFrames.of(frames, sightings, labels, plan)
    rng = np.random.default_rng(seed)
    model = with_labels(
        Model.untrained(plan), labelled.frames, labelled.states, plan, rng, ("relative",), 0.5
    )
    return labelled.finish(replace(model, blend=UNVALIDATED_BLEND) if model.networks else model)


def train_and_report(
    sightings: Sightings,
    plan: Plan,
    labels: Labels | None = None,
    *,
    current: Model | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> tuple[Model, TrainingReport]:
    """The model, and a report with held-out accuracy if there are labels.

    `current` is a model to compare with. It may have been trained on these labels, which flatters it.
    """
    rng, frames = np.random.default_rng(seed), _frames(sightings, plan)
    if labels is None:
        return lasting_model(frames, plan, rng, progress), UnlabelledTraining(
            sightings=len(sightings), labels_used=False, held_out=None
        )
    labelled = _LabelledFrames.of(frames, sightings, labels, plan)
    base = lasting_model(frames, plan, rng, part_of(progress, 0, 0.15))
    validation = Validation(base, labelled.frames, labelled.states, plan, rng, part_of(progress, 0.15, 0.75))
    blend = validation.best_blend()
    model = base
    if blend is not None:
        kinds = tuple(kind for kind in KINDS if kind in blend)
        fitted = with_labels(base, labelled.frames, labelled.states, plan, rng, kinds, effort=1.5)
        model = replace(fitted, blend=blend) if all(map(fitted.network, kinds)) else base
    progress(0.9)
    if network := paper.fit_mlp(labelled.frames, labelled.states, plan, rng):
        model = replace(model, networks=(*model.networks, network))
    model = labelled.finish(model)
    scores = {
        "auto": labelled.score(validation.decide(blend), model, "auto"),
        "live": labelled.score(validation.decide(blend, causal=True), model, "auto", live=True),
        "unlabelled": labelled.score(validation.decide(None), base, "auto"),
        "window": labelled.score(paper.by_window(labelled.frames, plan), base, "window"),
        "argmax": labelled.score(paper.by_argmax(labelled.frames, plan), base, "argmax"),
    }
    if network is not None:
        scores["mlp"] = labelled.score(validation.mlp, base, "mlp")
    if current is not None:
        scores["current"] = labelled.score(Locator(plan, current).locate(labelled.frames), current, "auto")
    progress(1.0)
    report: LabelledTraining = {
        "sightings": len(sightings),
        "labels_used": blend is not None,
        "held_out": validation.unit,
        **summarise(scores, plan),
    }
    return model, report


def _frames(sightings: Sightings, plan: Plan) -> Frames:
    frames = with_outages(resample(sightings, plan), plan)
    if not len(frames):
        raise GalleriaError(
            tr(
                "No sighting is by a receiver of {plan}, so there is nothing to learn from. Check that "
                "the plan names the receivers as the sightings do.",
                plan=plan.name,
            )
        )
    return frames


@dataclass(frozen=True, eq=False)
class _LabelledFrames:
    """The labelled frames and those around them."""

    frames: Frames
    states: Ints
    labels: Labels
    plan: Plan

    @classmethod
    def of(cls, frames: Frames, sightings: Sightings, labels: Labels, plan: Plan) -> "_LabelledFrames":
        check_labels(sightings, labels)
        covering = covering_labels(frames, sightings.beacons, labels, plan)
        known = np.flatnonzero(covering != UNKNOWN)
        if not len(known):
            raise GalleriaError(
                tr("No beacon was heard while it was labelled. Check the labels' times and beacons.")
            )
        near = np.unique(
            (known[:, None] + np.arange(-CONTEXT_FRAMES, CONTEXT_FRAMES + 1)).clip(0, len(frames) - 1)
        )
        states = states_of(covering, labels, plan)[near]
        return cls(frames.take(near), states, of_heard_beacons(labels, covering), plan)

    def finish(self, model: Model) -> Model:
        seconds = float((self.labels.end - self.labels.start).sum())
        unheard = unheard_rooms(self.states, self.labels, self.plan)
        return replace(model, unheard_rooms=unheard, labelled_seconds=round(seconds, 1))

    def score(self, states: Ints, model: Model, method: str, live: bool = False) -> Score:
        runs: dict[str, list[Run]] = {}
        rng = np.random.default_rng(0)
        for beacon, stays, _ in visits_in(self.frames, states, self.plan, model, method, live, rng):
            runs.setdefault(beacon, []).extend(stays)
        return score_runs(runs, self.labels, self.plan)
