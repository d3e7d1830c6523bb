"""The questions that change what the advice aims at. Each answer is a change to the job's parameters."""

from collections.abc import Awaitable, Callable

from galleria_console.client import Json
from galleria_console.page import Page
from galleria_console.widgets.dialogs import Ask, Choose, whole_number
from galleria_floorplans import GalleriaError, Plan

Question = Callable[[Page, Json], Awaitable[Json | None]]


def wishes_in_words(wishes: Json, plan: Plan) -> list[str]:
    def name(room: str) -> str:
        return plan.rooms[plan.index[room]].name

    return [
        *([f"only {name(wishes['room'])}"] if wishes.get("room") else []),
        *(f"{name(room)} ×{weight}" for room, weight in wishes.get("weights", {}).items()),
        *(f"{name(room)} holds {people}" for room, people in wishes.get("capacities", {}).items()),
        *(f"{name(room)} {low}-{high}%" for room, (low, high) in wishes.get("entrance_bounds", {}).items()),
        *(["the paper's twin"] if wishes.get("twin") == "tvmm" else []),
    ]


async def _pick_room(page: Page, title: str, entrances: bool = False) -> str | None:
    rooms = [page.plan.rooms[room] for room in page.plan.entrances] if entrances else page.plan.rooms
    return await page.ask(Choose(title, {f"{room.name} ({room.id})": room.id for room in rooms}))


async def _one_room(page: Page, wishes: Json) -> Json | None:
    room = await _pick_room(page, "Count one room only")
    return {"room": room} if room else None


def _for_a_room(key: str, title: str, prompt: str, read: Callable[[str], object]) -> Question:
    async def question(page: Page, wishes: Json) -> Json | None:
        room = await _pick_room(page, title, entrances=key == "entrance_bounds")
        answer = None if room is None else await page.ask(Ask(title, prompt, read))
        return None if answer is None else {key: {**wishes.get(key, {}), room: answer}}

    return question


def _percent_range(text: str) -> list[int]:
    ends = text.replace("%", "").replace("to", " ").replace("-", " ").replace(":", " ").split()
    if len(ends) != 2 or not all(end.isdecimal() for end in ends) or not int(ends[0]) <= int(ends[1]) <= 100:
        raise GalleriaError('Type the least and the most percent, as in "10 to 30".')
    return [int(end) for end in ends]


def _choice(title: str, choices: dict[str, Json]) -> Question:
    return lambda page, wishes: page.ask(Choose(title, choices))


def _number(title: str, prompt: str, key: str, bounds: tuple[int, int], **also: object) -> Question:
    async def question(page: Page, wishes: Json) -> Json | None:
        answer = await page.ask(Ask(title, prompt, whole_number(*bounds)))
        return None if answer is None else {key: answer, **also}

    return question


async def _forget(page: Page, wishes: Json) -> Json | None:
    return dict.fromkeys(wishes)


WISHES: dict[str, Question] = {
    "Count one room only": _one_room,
    "Weight a room": _for_a_room(
        "weights",
        "Weight a room",
        "How many times do its minutes count? 0 ignores it.",
        whole_number(0, 1000),
    ),
    "Try another capacity": _for_a_room(
        "capacities",
        "Try another capacity",
        "How many people? The plan is not changed.",
        whole_number(1, 10**6),
    ),
    "Bound an entrance": _for_a_room(
        "entrance_bounds",
        "Bound an entrance",
        'What percent of visitors may it take? Type it like "10 to 30".',
        _percent_range,
    ),
    "Choose the twin": _choice(
        "Twin", {"Galleria's twin": {"twin": "auto"}, "The paper's TVMM": {"twin": "tvmm"}}
    ),
    "Forget these changes": _forget,
}

TERMS: dict[str, Question] = {
    "Most visitors for so many minutes over capacity": _number(
        "Most visitors",
        "How many minutes over capacity a day are allowed?",
        "max_minutes_over",
        (0, 10**5),
        visitors=None,
    ),
    "Least crowding for so many visitors": _number(
        "Least crowding", "How many visitors a day?", "visitors", (1, 10**6), max_minutes_over=None
    ),
    "Time between entries": _choice(
        "Time between entries",
        {f"Every {minutes} minutes": {"every": minutes} for minutes in (15, 30, 60, 120)},
    ),
    "Keep or remove the time limit": _choice(
        "Time limit",
        {
            "No time limit": {"limit": None, "no_time_limit": True},
            "Keep today's": {"limit": None, "no_time_limit": False},
        },
    ),
    "Set another time limit": _number(
        "Time limit", "How many minutes may a visit last?", "limit", (10, 720), no_time_limit=False
    ),
    "Steady occupancy for a rate of tickets": _number(
        "Steady state", "How many tickets an hour?", "rate", (1, 10**6)
    ),
}
