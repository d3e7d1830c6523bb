"""The base of every screen."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.events import ScreenResume
from textual.screen import Screen

from galleria_console.client import Client
from galleria_console.tui.base_app import app_of
from galleria_console.tui.failures import attempt, contained
from galleria_console.tui.link import Link
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.chrome import Bar, KeyBar, StatusBar, TabBar
from galleria_console.tui.widgets.dialogs import Dialog
from galleria_console.tui.widgets.notice_bar import NoticeBar
from galleria_console.tui.widgets.painted import palette_of, spread
from galleria_console.tui.widgets.textual_internals import free_closed_widgets
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.live.replies import AlertBrief

Answer = TypeVar("Answer")


class Page(Screen[None]):
    """Subclasses give `body` and `redraw`. At 80x24 the body has 80x20 cells, less any extra notices.

    From 120 columns the page has the class `-wide`, and from 36 rows `-tall`.
    """

    DEFAULT_CSS = """
    Page { background: $background; overflow: hidden; }
    Page > #body { height: 1fr; }
    Page > #body.-faded { opacity: 60%; }
    Page * { scrollbar-size: 1 1; }
    """
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (36, "-tall")]
    BINDINGS = [Binding("escape", "back", to_tr("stop the work under way, or go back"), show=False)]

    # These three, and the words of BINDINGS, are marked with `to_tr` and translated when drawn.
    HEADING: ClassVar[str] = ""
    ABOUT: ClassVar[str] = ""
    TERMS: ClassVar[Sequence[tuple[str, str]]] = ()
    # Actions that a read-only console is refused, and so does not offer.
    CHANGES: ClassVar[tuple[str, ...]] = ()
    # A page that does not mark its own figures as stale is faded as a whole.
    MARKS_STALE: ClassVar[bool] = False

    doing: tuple[str, float] | None = None

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def redraw(self) -> None:
        """Shows what the page already holds: called when it opens, and when the size or theme changes."""

    def opened(self) -> None:
        """Called each time the page comes to the front, also from under a dialog."""

    def live_changed(self) -> None:
        """Called about once a second while the page is in front."""

    def heading(self) -> str:
        return tr(self.HEADING)

    def note(self) -> str:
        """A quiet line under the body, shown when nothing is urgent."""
        return ""

    def picked_alert(self) -> AlertBrief | None:
        """One that `a` takes before the alert in the notices."""
        return None

    @property
    def link(self) -> Link:
        return app_of(self).link

    @property
    def client(self) -> Client:
        return self.link.client

    @property
    def plan(self) -> Plan:
        return self.link.plan

    @property
    def palette(self) -> Palette:
        return palette_of(self.app)

    def compose(self) -> ComposeResult:
        yield StatusBar(self.heading)
        yield TabBar()
        with Container(id="body"):
            yield from self.body()
        yield NoticeBar(self._note_line, self.picked_alert)
        yield KeyBar(self.CHANGES, self._progress)

    def on_mount(self) -> None:
        self.bindings_updated_signal.subscribe(self, lambda _: self.repaint_bars())

    def on_unmount(self) -> None:
        free_closed_widgets()

    def on_screen_resume(self, event: ScreenResume) -> None:
        # Applying all the CSS afresh would take most of the time of a switch.
        event.refresh_styles = False
        self.repaint_bars()
        self.opened()
        self.redraw_soon()

    def on_resize(self) -> None:
        self.redraw_soon()

    def redraw_soon(self) -> None:
        """Once the widgets have their sizes."""

        def redraw() -> None:
            with contained(self):
                self.redraw()

        self.call_after_refresh(redraw)

    def repaint_bars(self) -> None:
        for child in self.children:
            if isinstance(child, Bar):
                child.repaint()
            elif child.id == "body":
                child.set_class(self.link.stale_for is not None and not self.MARKS_STALE, "-faded")

    def work(
        self, start: Callable[[], Awaitable[object]], group: str = "work", *, quiet: bool = False
    ) -> None:
        """Runs in the background, in place of the group's earlier work. A failure becomes a message."""
        attempt(self, start, group, quiet=quiet)

    def poll(self, start: Callable[[], Awaitable[object]]) -> None:
        """Quiet work for `live_changed`, skipped while the last is unfinished so slow replies still land."""
        if not any(w.node is self and w.group == "poll" and not w.is_finished for w in self.workers):
            self.work(start, "poll", quiet=True)

    async def run_job(self, kind: str, params: Mapping[str, Any], doing: str) -> Any:
        """Runs a job in the collector, showing its progress. Await it inside `work`; Esc cancels it."""
        mine: tuple[str, float] | None = None

        def show(share: float | None) -> None:
            nonlocal mine
            mine = self.doing = (tr("Waiting its turn"), 0.0) if share is None else (doing, share)
            self.repaint_bars()

        show(0.0)
        try:
            return await self.client.run_job(kind, params, show)
        finally:
            if self.doing is mine:
                self.doing = None
                self.repaint_bars()

    async def ask(self, dialog: Dialog[Answer]) -> Answer | None:
        """Await it inside `work`."""
        return await self.app.push_screen_wait(dialog)

    def tell(self, message: str) -> None:
        self.notify(message, markup=False)

    def may_change(self) -> bool:
        """False on a wall display, after saying why."""
        if self.link.read_only:
            self.notify(tr("This console is read-only: it can change nothing."), severity="warning")
        return not self.link.read_only

    def acknowledge(self, alerts: Sequence[AlertBrief]) -> None:
        """Give the alerts as they were painted: one that has got worse since then keeps asking."""
        seen = {alert["id"]: alert.get("level") for alert in alerts}

        async def send() -> None:
            if not await self.link.acknowledge(seen):
                self.notify(tr("An alert changed just then, and was not acknowledged."), severity="warning")
            if self.is_attached:
                self.repaint_bars()
                self.live_changed()

        # The app owns the work, so that leaving the page does not cancel it.
        if seen and self.may_change():
            attempt(self.app, send, f"acknowledge {seen}")

    def action_acknowledge(self) -> None:
        if alert := self.picked_alert() or self.query_one(NoticeBar).asking:
            self.acknowledge([alert])
        elif self.link.trouble is not None:
            self.notify(tr("Nothing can be acknowledged until new figures come."), severity="warning")
        elif not self.link.unacknowledged:
            self.tell(tr("No alert is asking to be acknowledged."))

    def action_back(self) -> None:
        if self.doing is not None:
            self.workers.cancel_node(self)
        elif len(self.app.screen_stack) > 1:
            self.dismiss()
        else:
            self.app.switch_mode("1")

    def _note_line(self, width: int) -> Text:
        return spread(Text(f" {self.note()}", self.palette.muted), self._progress(), width)

    def _progress(self) -> Text:
        if self.doing is None:
            return Text()
        what, share = self.doing
        done, palette = round(share * 8), self.palette
        return Text.assemble(
            f" {what} ",
            ("█" * done, palette.accent),
            ("░" * (8 - done), palette.faint),
            " " + tr("Esc stops") + " ",
        )
