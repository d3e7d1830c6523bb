"""The floor plan as it is expected to look some minutes from now."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from galleria_console.tui.screens.forecast.outlook import MUSEUM, Outlook, band, point_at
from galleria_console.tui.widgets.floor_plan import FloorPlan, Mark
from galleria_console.tui.widgets.painted import palette_of
from galleria_console.wording.words import clock, people
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

_WORTH_SAYING = 0.15


class SteppedPlan(Vertical):
    DEFAULT_CSS = """
    SteppedPlan > Static { height: 1; padding: 0 1; }
    SteppedPlan > .key { color: $text-muted; }
    """

    def __init__(self, plan: Plan, *, id: str, pick: bool = False) -> None:
        super().__init__(id=id)
        self._plan, self._pick = plan, pick

    def compose(self) -> ComposeResult:
        yield Static()
        yield Static(classes="key")
        yield FloorPlan(self._plan, pick=self._pick)

    def show(self, outlook: Outlook, minutes: int) -> None:
        palette, total = palette_of(self.app), point_at(outlook.shown["museum"], minutes)
        time = clock(outlook.plan, outlook.at + minutes * 60)
        heading, key = self.query(Static)
        key.update(plan_key(outlook))
        heading.update(
            Text.assemble(
                (
                    tr("What if, at {time}, in {minutes} min", time=time, minutes=minutes),
                    f"bold {palette.second}",
                )
                if outlook.changed
                else (tr("Expected at {time}, in {minutes} min", time=time, minutes=minutes), "bold"),
                f": {people(total['mean'])} ({band(total)})  ",
                ("".join("●" if step == minutes else "·" for step in range(5, 61, 5)), palette.accent),
                no_wrap=True,
            )
        )
        rooms = (place for place in outlook.places() if place != MUSEUM)
        self.query_one(FloorPlan).show({room: _mark(outlook, room, minutes) for room in rooms})


def plan_key(outlook: Outlook) -> str:
    if outlook.changed:
        return tr("People/capacity with the what-if; below it, people without the what-if.")
    if outlook.guessed:
        return tr("People/capacity; below it, the likely range. All of it is a guess.")
    return tr("People/capacity; below it, the likely range or the risk of being over.")


def _mark(outlook: Outlook, room: str, minutes: int) -> Mark:
    point = point_at(outlook.shown["rooms"][room], minutes)
    at_risk = _WORTH_SAYING <= point["over"] < 0.975 and not outlook.guessed
    detail = tr("{percent}% risk", percent=5 * round(point["over"] * 20)) if at_risk else band(point)
    if outlook.changed:
        detail = tr("{people:.0f} without", people=point_at(outlook.base["rooms"][room], minutes)["mean"])
    return Mark.of_level(point["level"], point["mean"], outlook.capacity(room), detail=detail)
