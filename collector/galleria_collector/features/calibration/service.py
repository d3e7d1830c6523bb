"""Calibration in the running collector: what the Calibrate screen shows, and putting changes into effect."""

import asyncio
import logging
import time
from math import ceil, inf
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.rooms import Model
from galleria_analytics.rooms.evaluation import WANTED_SECONDS
from galleria_analytics.rooms.labelling import label_states
from galleria_analytics.rooms.lessons import pause_after
from galleria_analytics.rooms.model import state_names
from galleria_analytics.rooms.site import Site
from galleria_analytics.rooms.training import TrainingReport
from galleria_collector.collector import Collector
from galleria_collector.errors import ApiError
from galleria_collector.features.calibration import learned, models, staff, walks
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import ENGLISH, in_language, to_tr, tr

log = logging.getLogger(__name__)
HEARD_WITHIN_SECONDS = 30.0
LOOK_EVERY_SECONDS = 5.0
_REFUSALS = {
    "candidate": (
        to_tr("There is no candidate model. Train one first."),
        to_tr("The candidate model has changed meanwhile. Look at it again."),
    ),
    "previous": (
        to_tr("There is no previous model. Train one first."),
        to_tr("The previous model has changed meanwhile. Look at it again."),
    ),
}


class WalkUnderWay(TypedDict):
    beacon: str
    room: str
    seconds: float
    heard_by: list[str]


class ModelInUse(TypedDict):
    labelled_seconds: float


class SiteLearned(TypedDict):
    """`accuracy` is an estimate. With no `rounds`, the sound of the rooms failed its test and is not used."""

    at: str
    beacons: int
    moves: int
    rounds: int
    accuracy: float
    stay_seconds: float
    sleep_seconds: float
    power_range_db: float | None
    gains_db: dict[str, float]


class NextLesson(TypedDict):
    """`seconds` are on the museum's clock. At 0, it waits only for new sightings."""

    under_way: bool
    seconds: int


class CalibrationSummary(TypedDict):
    """`labelled_seconds` is by room. `model` is the adopted one, and `problem` says why it cannot be used.

    While it is `learning`, what was `learned` with no labels is used in place of that model.
    """

    wanted_seconds: float
    labelled_seconds: dict[str, float]
    walking: list[WalkUnderWay]
    staff: list[str]
    model: ModelInUse | None
    problem: str | None
    candidate: TrainingReport | None
    model_ids: models.ModelIds
    learning: bool
    learned: SiteLearned | None
    next_lesson: NextLesson | None


class Calibration:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._loaded: object = None
        self._loading = asyncio.Lock()
        self._choosing = asyncio.Lock()
        self._adopted: Model | None = None
        self._site_is_newer = False
        self.site: Site | None = None
        self.listening_since = collector.clock.monotonic()
        self._unfit: Model | None = None
        self._unreadable = ""
        self.in_lesson = False
        self.last_lesson = -inf
        self.rest_until = -inf
        """In real time, since the rest is for the processor's sake."""

    @property
    def learns(self) -> bool:
        return not self._site_is_newer and not (self._adopted and self._adopted.uses_labels)

    @property
    def problem(self) -> str:
        """Why something that is stored cannot be used, or ""."""
        unfit = self._unfit
        return unfit.refusal(self._collector.plan, tr("The adopted model")) if unfit else self._unreadable

    def seconds_to_lesson(self) -> float:
        clock, plan = self._collector.clock, self._collector.plan
        moment = clock.monotonic()
        pause = pause_after(self.last_lesson - self.listening_since, self.site, plan)
        # With nothing learned, the tracker needs a lesson more than other jobs need the worker.
        rest = (self.rest_until - time.monotonic()) * clock.speed if self.site else 0.0
        return max(self.last_lesson + pause - moment, rest, 0.0)

    def load(self) -> Model | None:
        """The model to track with. What cannot serve is set aside with a warning, as tracking must go on."""
        store, plan = self._collector.store, self._collector.plan
        self._loaded, self._unfit, self._unreadable = self._stamp(), None, ""
        try:
            adopted = models.stored_model(store)
        except GalleriaError as error:
            adopted, self._unreadable = None, str(error)
        if adopted is not None and adopted.misfit(plan):
            adopted, self._unfit = None, adopted
        try:
            self.site, self._site_is_newer = learned.stored_site(store, plan), False
        except GalleriaError as error:
            self.site, self._site_is_newer, self._unreadable = None, True, self._unreadable or str(error)
        if problem := self.problem:
            log.warning("%s Tracking goes on without it.", problem)
        self._adopted = adopted
        return learned.model_in_use(plan, adopted, self.site)

    async def forget(self, who: str) -> None:
        clock = self._collector.clock
        await asyncio.to_thread(learned.reset, self._collector.store, who, clock.now())
        self.listening_since = clock.monotonic()
        await self.follow_model()

    async def adopt(self, name: Literal["candidate", "previous"], who: str, named: str | None = None) -> None:
        """`named` is the id of the model that is meant. If that is in use already, it stays."""
        collector, store = self._collector, self._collector.store
        missing, changed = _REFUSALS[name]
        async with self._choosing:
            ids = await asyncio.to_thread(models.model_ids, store)
            if named != ids["adopted"]:
                if ids[name] is None:
                    raise GalleriaError(tr(missing))
                if named not in (None, ids[name]):
                    raise ApiError(409, tr(changed))
                model = await asyncio.to_thread(models.stored_model, store, name)
                if model is not None:
                    model.check(collector.plan)
                await asyncio.to_thread(models.adopt_stored, store, name, who, collector.clock.now())
            if name == models.CANDIDATE:
                await self.discard(named)
        await self.follow_model()

    async def follow_model(self) -> None:
        async with self._loading:
            if await asyncio.to_thread(self._stamp) != self._loaded:
                # A desk may have asked for this, but what it logs and remembers is for all.
                with in_language(ENGLISH):
                    await self._collector.live.use_model(await asyncio.to_thread(self.load))

    async def discard(self, named: str | None = None) -> None:
        """A candidate other than the one `named` stays."""
        ids = await asyncio.to_thread(models.model_ids, self._collector.store)
        if named not in (None, ids["candidate"]):
            return
        for kind in (models.KIND, models.REPORT):
            await asyncio.to_thread(self._collector.store.documents.delete, kind, models.CANDIDATE)

    async def follow_staff(self) -> None:
        self._collector.live.ignored = await asyncio.to_thread(staff.staff_beacons, self._collector.store)

    def summary(self) -> CalibrationSummary:
        """Reads the store, so call it off the event loop."""
        collector = self._collector
        store, plan, now, model = collector.store, collector.plan, collector.clock.now(), self._adopted
        labels, names = walks.labels_for(store, plan, now), state_names(plan)
        seconds = np.bincount(label_states(labels, plan), labels.end - labels.start, len(names))
        return {
            "wanted_seconds": WANTED_SECONDS,
            "labelled_seconds": dict(zip(names, seconds.tolist(), strict=True)),
            "walking": [self._walk(label, now) for label in walks.stored_labels(store) if label.end > now],
            "staff": sorted(collector.live.ignored),
            "model": {"labelled_seconds": model.labelled_seconds} if model else None,
            "problem": self.problem or None,
            "candidate": models.candidate_report(store, plan),
            "model_ids": models.model_ids(store),
            "learning": self.learns,
            "learned": self._learned(),
            "next_lesson": self._next_lesson() if self.learns else None,
        }

    def _next_lesson(self) -> NextLesson:
        return {"under_way": self.in_lesson, "seconds": ceil(self.seconds_to_lesson())}

    def _stamp(self) -> object:
        return models.stamp(self._collector.store), learned.stamps(self._collector.store)

    def _learned(self) -> SiteLearned | None:
        site, at = self.site, learned.stamps(self._collector.store).get(learned.LEARNED)
        if site is None or at is None:
            return None
        powers = site.powers.values()
        return {
            "at": self._collector.iso(at),
            "beacons": len(powers),
            "moves": site.moves,
            "rounds": site.rounds,
            "accuracy": round(site.trust, 3),
            "stay_seconds": round(site.stay_seconds),
            "sleep_seconds": round(site.sleep_seconds),
            "power_range_db": round(max(powers) - min(powers), 1)
            if site.rounds and len(powers) > 1
            else None,
            "gains_db": {name: round(gain, 1) for name, gain in site.gains.items()},
        }

    def _walk(self, label: walks.Label, now: float) -> WalkUnderWay:
        heard = self._collector.store.sightings.read(now - HEARD_WITHIN_SECONDS, now + 1, [label.beacon])
        return {
            "beacon": label.beacon,
            "room": label.room,
            "seconds": now - label.start,
            "heard_by": sorted(heard.receivers),
        }


async def prepare(collector: Collector) -> None:
    calibration = collector.state(Calibration)
    collector.live.model = await asyncio.to_thread(calibration.load)
    await calibration.follow_staff()


async def keep_following(collector: Collector) -> None:
    """A model may also be adopted from the command line."""
    while True:
        await asyncio.sleep(LOOK_EVERY_SECONDS)
        await collector.state(Calibration).follow_model()
