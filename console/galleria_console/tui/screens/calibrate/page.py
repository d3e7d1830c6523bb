"""Screen 9."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Sequence
from typing import TYPE_CHECKING, Literal

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import ActiveBinding, Binding

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.polling_page import PollingPage
from galleria_console.tui.screens.calibrate import guide, walk
from galleria_console.tui.screens.calibrate.learned import learned_lines
from galleria_console.tui.screens.calibrate.result import result_lines
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_console.tui.widgets.floor_plan import FloorPlan
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.period_dialog import choose_period
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.calibration.routes import KnownBeacons
    from galleria_collector.features.calibration.service import CalibrationSummary
    from galleria_collector.features.visits.jobs import VisitsRebuilt

WALK, NEW_MODEL, STAFF, LEARNED = VIEWS = to_tr("Walk"), to_tr("New model"), to_tr("Staff"), to_tr("Learned")
FIRST_KEYS = {
    WALK: ("enter", "n", "v"),
    NEW_MODEL: ("y", "x", "r", "v"),
    STAFF: ("s", "v"),
    LEARNED: ("f", "v"),
}
PATH = "/v1/calibration"
WALK_ONLY = ("label", "undo")


class WalkPlan(FloorPlan):
    BINDINGS = [
        Binding("enter", "open", to_tr("I am here"), tooltip=to_tr("label the picked room from now on"))
    ]


class Lines(Painted):
    def __init__(self, lines: Callable[[int, Palette], Sequence[Text]]) -> None:
        super().__init__()
        self._make = lines

    def paint(self, width: int, height: int, palette: Palette) -> Sequence[Text]:
        return self._make(width, palette)


class CalibratePage(PollingPage):
    HEADING = to_tr("Calibrate")
    ABOUT = guide.ABOUT
    TERMS = guide.TERMS
    DEFAULT_CSS = """
    CalibratePage Lines { height: 1fr; padding: 0 1; }
    CalibratePage.-tall Lines { margin-top: 1; }
    CalibratePage Lines.brief { height: 2; }
    """
    CHANGES = (
        "new_walk", "adopt", "discard", "run", "label", "undo", "staff", "rebuild", "revert", "forget",
        "open",
    )  # fmt: skip
    BINDINGS = guide.BINDINGS

    state: CalibrationSummary | None = None
    beacon: str | None = None

    @property
    def active_bindings(self) -> dict[str, ActiveBinding]:
        """The key bar has room for a few keys only, so each view puts its own first."""
        bindings = super().active_bindings
        first = [key for bar in self.query(ViewBar) for key in FIRST_KEYS[bar.current] if key in bindings]
        return {key: bindings[key] for key in first} | bindings

    def body(self) -> ComposeResult:
        yield ViewBar(VIEWS)
        yield Lines(self._lines)
        yield WalkPlan(self.plan, pick=True)

    def note(self) -> str:
        return walk.model_in_use(self.state) if self.state else ""

    def opened(self) -> None:
        self.live_changed()

    def live_changed(self) -> None:
        self.poll(lambda: self._take(self.client.get(PATH)))

    def redraw(self) -> None:
        floor, lines = self.query_one(FloorPlan), self.query_one(Lines)
        floor.display = self.query_one(ViewBar).current == WALK
        lines.set_class(floor.display, "brief")
        lines.repaint()
        if self.state is not None:
            floor.show(walk.marks(self.plan, self.state, self.beacon))
        if floor.display != floor.has_focus:
            self.set_focus(floor if floor.display else None)
        self.refresh_bindings()
        self.repaint_bars()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("adopt", "discard"):
            return bool(self.state and self.state["candidate"])
        return action not in WALK_ONLY or self.beacon is not None

    def on_view_bar_changed(self) -> None:
        self.redraw()

    def on_floor_plan_opened(self, event: FloorPlan.Opened) -> None:
        self.action_label(event.room)

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_new_walk(self) -> None:
        self._change(self._choose_beacon)

    def action_label(self, room: str | None) -> None:
        async def label() -> None:
            if self.beacon or await self._choose_beacon():
                await self._take(self.client.post(f"{PATH}/labels", {"beacon": self.beacon, "room": room}))

        self._change(label)

    def action_undo(self) -> None:
        done = tr("The latest label is dropped, and the walk paused.")
        self._change(lambda: self._take(self.client.post(f"{PATH}/undo", {"beacon": self.beacon}), done))

    def action_run(self) -> None:
        async def train() -> None:
            await self._pause()
            await self.run_job("train", {}, tr("Training"))
            await self._take(self.client.get(PATH))
            self._show(NEW_MODEL)

        self._change(train, "job")

    def action_adopt(self) -> None:
        done = tr("Tracking now uses the new model. Press g to rebuild earlier visits with it.")
        self._change(lambda: self._use("candidate", done))

    def action_discard(self) -> None:
        if self.state and (shown := self.state["model_ids"]["candidate"]):
            path = f"{PATH}/candidate?id={shown}"
            self._change(lambda: self._take(self.client.delete(path), tr("The old model stays in use.")))

    def action_revert(self) -> None:
        done = tr("Tracking is back on the previous model. Press z again to undo that.")
        self._change(lambda: self._use("previous", done))

    def action_forget(self) -> None:
        async def forget() -> None:
            if self.state and not self.state.get("learned"):
                title, choices = (
                    tr("Start afresh from now?"),
                    {tr("Go on as it is"): False, tr("Start afresh"): True},
                )
                warning = tr("Nothing is learned yet. What was heard so far will not be learned from.")
            else:
                title, choices = tr("Forget what was learned?"), {tr("Keep it"): False, tr("Forget it"): True}
                warning = tr("Rooms will be less sure for a while. Labels and an adopted model are kept.")
            if await self.ask(Choose(title, choices, warning)):
                await self._take(
                    self.client.delete(f"{PATH}/learned"), tr("Learning starts afresh from now.")
                )
                self._show(LEARNED)

        self._change(forget)

    def action_staff(self) -> None:
        async def toggle() -> None:
            if self.state and (beacon := await self._ask_beacon(tr("Mark or unmark a staff beacon"), False)):
                body = {"beacon": beacon, "staff": beacon not in self.state["staff"]}
                await self._take(self.client.put(f"{PATH}/staff", body))
                self._show(STAFF)

        self._change(toggle)

    def action_rebuild(self) -> None:
        async def rebuild() -> None:
            if period := await choose_period(self.app, self.plan, self.link.now, tr("Rebuild the visits of")):
                result: VisitsRebuilt = await self.run_job(
                    "rebuild", period.params(self.plan, self.link.now), tr("Rebuilding")
                )
                self.tell(tr_n("Rebuilt {n:,} visit.", "Rebuilt {n:,} visits.", result["visits"]))

        self._change(rebuild, "job")

    def _change(self, start: Callable[[], Awaitable[object]], group: str = "change") -> None:
        if self.may_change():
            self.work(start, group)

    async def _take(self, reply: Awaitable[CalibrationSummary], done: str = "") -> None:
        state = self.state = await reply
        if self.beacon is None and state["walking"]:
            self.beacon = state["walking"][-1]["beacon"]
        self.redraw()
        if done:
            self.tell(done)

    async def _use(self, model: Literal["candidate", "previous"], done: str) -> None:
        """Names the model, so that a request that is sent twice does not swap it twice."""
        state: CalibrationSummary = self.state or await self.client.get(PATH)
        body = {"model": model, "id": state["model_ids"][model]}
        await self._take(self.client.put(f"{PATH}/model", body), done)

    async def _pause(self) -> None:
        if self.beacon is not None:
            await self._take(self.client.post(f"{PATH}/labels", {"beacon": self.beacon, "room": None}))

    async def _choose_beacon(self) -> bool:
        beacon = await self._ask_beacon(tr("Which beacon are you carrying?"), True)
        if beacon is not None:
            await self._pause()
            self.beacon = beacon
            self._show(WALK)
        return beacon is not None

    async def _ask_beacon(self, title: str, must_be_known: bool) -> str | None:
        heard: KnownBeacons = await self.client.get(f"{PATH}/beacons")
        known = heard["beacons"]
        prompt = tr("Type its name, or just the end of it.")
        if known:
            prompt += " " + tr("For example: {beacon}", beacon=known[0])
        return await self.ask(Ask(title, prompt, walk.beacon_reader(known, must_be_known)))

    def _show(self, view: str) -> None:
        self.query_one(ViewBar).action_view(VIEWS.index(view))
        self.redraw()

    def _lines(self, width: int, palette: Palette) -> list[Text]:
        view = self.query_one(ViewBar).current
        if self.state is None:
            return [Text(tr("Asking the collector…"), palette.muted)]
        if view == WALK:
            return walk.guidance(self.plan, self.state, self.beacon, palette)
        if view == STAFF:
            return walk.staff_lines(self.state, width, palette)
        if view == LEARNED:
            return learned_lines(self.plan, self.state, self.link.now, width, palette)
        return result_lines(self.plan, self.state, width, palette)
