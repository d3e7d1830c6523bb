"""Keeps fresh advice on offer while a room is crowded or soon will be, and takes what staff say to it."""

import asyncio
import secrets
from collections import deque
from dataclasses import dataclass, replace
from datetime import datetime

from galleria_collector.clock import with_slack
from galleria_collector.collector import Collector
from galleria_collector.errors import ApiError
from galleria_collector.features.actions.jobs import Seeded, find_advice
from galleria_collector.features.actions.records import Answer, save_answer, stored_answers
from galleria_collector.features.forecasts.service import LatestForecast, is_hearing
from galleria_floorplans.language import tr
from galleria_sim.actions.choice import LIKELY, SOON_MINUTES
from galleria_sim.actions.summary import AdviceRecord
from galleria_sim.actions.timing import EVERY_SECONDS, settled_at

REMINDER_SECONDS = 120.0
"""For so long after an action's time is up, staff are told to undo it."""
_DECLINED_SECONDS = 300.0
_LOOK_SECONDS = 10.0
# However fast a simulated clock runs, advice takes only a share of a core, and stays long enough to read.
_LEAST_REAL_SECONDS = 8.0
_WORTH_A_LOOK = LIKELY - 0.15
"""The latest forecast may be minutes old, so a lower chance in it is reason enough to look."""


@dataclass(frozen=True)
class Offer:
    id: str
    advice: AdviceRecord
    at: float
    good_until: float


class ActionDesk:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._offer: Offer | None = None
        # A key may be pressed just as the advice on the screen is replaced.
        self._recent: deque[Offer] = deque(maxlen=3)
        self.latest: Answer | None = None

    @property
    def every(self) -> float:
        return max(EVERY_SECONDS, _LEAST_REAL_SECONDS * self._collector.clock.speed)

    @property
    def on_offer(self) -> Offer | None:
        offer = self._offer
        return offer if offer and self._is_fresh(offer) and self.is_wanted else None

    @property
    def under_way(self) -> Answer | None:
        """Also for a little while after its time is up."""
        answer, now = self.latest, self._collector.clock.now()
        if answer and answer.done and answer.stopped is None:
            return answer if answer.at <= now < answer.ends + REMINDER_SECONDS else None
        return None

    @property
    def is_wanted(self) -> bool:
        """Not on old figures, nor while the last action lasts, nor soon after staff said no."""
        collector, answer, now = self._collector, self.latest, self._collector.clock.now()
        if collector.live.picture.stale or not is_hearing(collector):
            return False
        if answer is None:
            return True
        quiet = (
            settled_at(answer.remedy["kind"], answer.ends) if answer.done else answer.at + _DECLINED_SECONDS
        )
        return not answer.at <= now < quiet

    def offer(self, advice: AdviceRecord) -> str:
        at = datetime.fromisoformat(advice["at"]).timestamp()
        self._offer = Offer(secrets.token_hex(8), advice, at, at + 2 * self.every)
        self._recent.append(self._offer)
        return self._offer.id

    def withdraw(self) -> None:
        self._offer = None

    def answer(self, advice: str, done: bool, who: str) -> Answer:
        """The first answer stays on record."""
        if self.latest and self.latest.id == advice:
            return self.latest
        offer = next((each for each in self._recent if each.id == advice), None)
        if offer is None or not self._is_fresh(offer):
            raise ApiError(409, tr("That advice no longer holds, so nothing was logged. Look at the latest."))
        if offer.advice["remedy"] is None:
            raise ApiError(409, tr("That advice was that nothing helps, so there is nothing to log."))
        self.withdraw()
        self._recent.clear()
        return self._keep(Answer(offer.id, offer.advice, done, who, self._collector.clock.now()))

    def stop(self, action: str, who: str) -> Answer:
        answer, now = self.latest, self._collector.clock.now()
        if answer is None or answer.id != action or not answer.done:
            raise ApiError(404, tr("No such action is under way."))
        return answer if now >= answer.ends else self._keep(replace(answer, stopped=now, stopped_by=who))

    def _keep(self, answer: Answer) -> Answer:
        save_answer(self._collector.store, answer)
        self.latest = answer
        return answer

    def _is_fresh(self, offer: Offer) -> bool:
        return offer.at - 1 <= self._collector.clock.now() < offer.good_until


async def restore(collector: Collector) -> None:
    """A door that was closed before a restart must still be opened again."""
    answers = await asyncio.to_thread(stored_answers, collector.store, collector.clock.now() - 3600, limit=1)
    collector.state(ActionDesk).latest = answers[0] if answers else None


async def keep_advising(collector: Collector) -> None:
    clock, desk = collector.clock, collector.state(ActionDesk)
    due = clock.monotonic()
    try:
        while True:
            if not (desk.is_wanted and _crowd_in_sight(collector)):
                desk.withdraw()
            elif clock.monotonic() >= due:
                due = clock.monotonic() + desk.every
                advice = (await collector.jobs.run_in_background(find_advice, Seeded()))["advice"]
                if advice and desk.is_wanted:
                    desk.offer(advice)
                else:
                    desk.withdraw()
            await clock.sleep(with_slack(clock, _LOOK_SECONDS) / 2)
    finally:
        desk.withdraw()


def _crowd_in_sight(collector: Collector) -> bool:
    """Where no forecast can be made, no action can be tried either."""
    if collector.live.forecast is None:
        return False
    now = collector.clock.now()
    return any(room.over >= LIKELY for room in collector.live.picture.rooms.values()) or any(
        each.chance >= _WORTH_A_LOOK and each.start <= now + 60 * SOON_MINUTES and each.end >= now
        for each in collector.state(LatestForecast).warnings(now)
    )
