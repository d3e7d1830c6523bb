"""What the advice aims at, and the questions that change it."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeVar

from galleria_console.percent_range import read_percent_range
from galleria_console.tui.page import Page
from galleria_console.tui.widgets.dialogs import Ask, Choose, whole_number
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_sim.twin import TwinKind


@dataclass(frozen=True)
class TimetableTerms:
    """The parameters that only the timetable's job takes."""

    every: int = 30
    limit: int | None = None
    no_time_limit: bool = False
    max_minutes_over: int | None = None
    visitors: int | None = None
    rate: int | None = None


@dataclass(frozen=True)
class AdviceWishes:
    """The parameters that every advice job takes, with the timetable's `terms`. Rooms are given by id."""

    room: str | None = None
    weights: dict[str, int] = field(default_factory=dict)
    capacities: dict[str, int] = field(default_factory=dict)
    entrance_bounds: dict[str, tuple[int, int]] = field(default_factory=dict)
    twin: TwinKind = "auto"
    terms: TimetableTerms = TimetableTerms()

    def in_words(self, plan: Plan) -> list[str]:
        def name(room: str) -> str:
            return plan.name_of(room)

        return [
            *([tr("only {room}", room=name(self.room))] if self.room else []),
            *(f"{name(room)} ×{weight}" for room, weight in self.weights.items()),
            *(
                tr("{room} holds {people}", room=name(room), people=people)
                for room, people in self.capacities.items()
            ),
            *(f"{name(room)} {low}-{high}%" for room, (low, high) in self.entrance_bounds.items()),
            *([tr("the study's model")] if self.twin == "tvmm" else []),
        ]


Question = Callable[[Page, AdviceWishes], Awaitable[AdviceWishes | None]]
"""Gives the changed wishes, or None if the user backs out."""
_Answer = TypeVar("_Answer")


async def _pick_room(page: Page, title: str, entrances: bool = False) -> str | None:
    rooms = [page.plan.rooms[room] for room in page.plan.entrances] if entrances else page.plan.rooms
    return await page.ask(Choose(title, {f"{room.name} ({room.id})": room.id for room in rooms}))


async def _for_a_room(
    page: Page, title: str, prompt: str, read: Callable[[str], _Answer], entrances: bool = False
) -> dict[str, _Answer] | None:
    room = await _pick_room(page, title, entrances)
    if room is None:
        return None
    answer = await page.ask(Ask(title, prompt, read))
    return None if answer is None else {room: answer}


async def _one_room(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    room = await _pick_room(page, tr("Count one room only"))
    return replace(wishes, room=room) if room else None


async def _weight(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    prompt = tr(
        "How many times should its minutes over capacity count? 1 is as usual, and 0 ignores the room."
    )
    weight = await _for_a_room(page, tr("Make a room count more, or less"), prompt, whole_number(0, 1000))
    return replace(wishes, weights=wishes.weights | weight) if weight else None


async def _capacity(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    prompt = tr("How many people? The plan is not changed.")
    capacity = await _for_a_room(page, tr("Try another capacity"), prompt, whole_number(1, 10**6))
    return replace(wishes, capacities=wishes.capacities | capacity) if capacity else None


async def _bound(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    prompt = tr('What percent of visitors may it take? Type it like "10-30".')
    bound = await _for_a_room(page, tr("Limit an entrance's share"), prompt, _read_bound, entrances=True)
    return replace(wishes, entrance_bounds=wishes.entrance_bounds | bound) if bound else None


def _read_bound(text: str) -> tuple[int, int]:
    mistake = GalleriaError(tr('Type the least and the most percent, as in "10-30".'))
    try:
        least, most = read_percent_range(text)
    except ValueError:
        raise mistake from None
    if not least <= most <= 100:
        raise mistake
    return least, most


async def _twin(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    twins: dict[str, TwinKind] = {
        tr("Galleria's own model (recommended)"): "auto",
        tr("The published study's model (TVMM), to compare"): "tvmm",
    }
    twin = await page.ask(Choose(tr("Choose how visitors are simulated"), twins))
    return replace(wishes, twin=twin) if twin else None


async def _forget(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    return AdviceWishes()


def _number(
    title: str, prompt: str, bounds: tuple[int, int], change: Callable[[TimetableTerms, int], TimetableTerms]
) -> Question:
    async def question(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
        answer = await page.ask(Ask(tr(title), tr(prompt), whole_number(*bounds)))
        return None if answer is None else replace(wishes, terms=change(wishes.terms, answer))

    return question


async def _interval(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    choices = {tr("Every {minutes} minutes", minutes=minutes): minutes for minutes in (15, 30, 60, 120)}
    every = await page.ask(Choose(tr("Time between entries"), choices))
    return replace(wishes, terms=replace(wishes.terms, every=every)) if every else None


async def _keep_or_remove_limit(page: Page, wishes: AdviceWishes) -> AdviceWishes | None:
    remove = await page.ask(
        Choose(tr("Time limit"), {tr("No time limit"): True, tr("Keep today's limit"): False})
    )
    if remove is None:
        return None
    return replace(wishes, terms=replace(wishes.terms, limit=None, no_time_limit=remove))


WISH_QUESTIONS: dict[str, Question] = {
    to_tr("Count one room only"): _one_room,
    to_tr("Make a room count more, or less"): _weight,
    to_tr("Try another capacity"): _capacity,
    to_tr("Limit an entrance's share"): _bound,
    to_tr("Choose how visitors are simulated"): _twin,
    to_tr("Forget these changes"): _forget,
}

TERM_QUESTIONS: dict[str, Question] = {
    to_tr("Most visitors for so many minutes over capacity"): _number(
        to_tr("Most visitors"),
        to_tr("How many minutes over capacity a day are allowed?"),
        (0, 10**5),
        lambda terms, minutes: replace(terms, max_minutes_over=minutes, visitors=None),
    ),
    to_tr("Least crowding for so many visitors"): _number(
        to_tr("Least crowding"),
        to_tr("How many visitors a day?"),
        (1, 10**6),
        lambda terms, visitors: replace(terms, visitors=visitors, max_minutes_over=None),
    ),
    to_tr("Time between entries"): _interval,
    to_tr("Keep or remove the time limit"): _keep_or_remove_limit,
    to_tr("Set another time limit"): _number(
        to_tr("Time limit"),
        to_tr("How many minutes may a visit last?"),
        (10, 720),
        lambda terms, minutes: replace(terms, limit=minutes, no_time_limit=False),
    ),
    to_tr("People inside for so many tickets an hour"): _number(
        to_tr("Steady flow"),
        to_tr("How many tickets an hour?"),
        (1, 10**6),
        lambda terms, rate: replace(terms, rate=rate),
    ),
}
