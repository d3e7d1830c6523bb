"""A page that shows the result of one job over a period."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.widgets import Static

from galleria_console.client import ApiError
from galleria_console.tui.exports import save_csv
from galleria_console.tui.page import Page
from galleria_console.tui.periods import Period
from galleria_console.tui.widgets.period_dialog import choose_period
from galleria_console.wording.words import clock
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr

_RETRY_SECONDS = 3

Result = TypeVar("Result")


class JobPage(Page, Generic[Result]):
    """Subclasses give `content`, `show` and `table`. The job runs when the page first opens and on `r`."""

    DEFAULT_CSS = """
    JobPage #placeholder { height: 1fr; padding: 0 6; content-align: center middle; text-align: center; }
    JobPage #content { display: none; }
    """
    BINDINGS = [
        Binding("r", "run", to_tr("run"), tooltip=to_tr("run the analysis again on the latest data")),
        Binding(
            "d",
            "period",
            to_tr("period"),
            tooltip=to_tr("choose the period: this slot, today, a week, any range"),
        ),
        Binding("e", "export", to_tr("export"), tooltip=to_tr("save what the screen shows as a CSV file")),
    ]

    JOB: ClassVar[str]
    DOING: ClassVar[str] = to_tr("Working")
    # What to do when the job gives no result, where trying again is not the likely cure.
    REMEDY: ClassVar[str] = ""

    # None for a job that takes no period.
    period: Period | None = Period("week")
    result: Result | None = None
    made_at: float | None = None
    _started = False

    def content(self) -> ComposeResult:
        raise NotImplementedError

    def show(self, result: Result) -> None:
        raise NotImplementedError

    def table(self, result: Result) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
        """The header and rows that `e` saves."""
        raise NotImplementedError

    def params(self) -> dict[str, object]:
        return {} if self.period is None else {**self.period.params(self.plan, self.link.now)}

    def body(self) -> ComposeResult:
        yield Static(id="placeholder")
        with Container(id="content"):
            yield from self.content()

    def heading(self) -> str:
        covers = f" · {self.period.name(self.plan)}" if self.period else ""
        made = " · " + tr("as of {time}", time=clock(self.plan, self.made_at)) if self.made_at else ""
        return tr(self.HEADING) + covers + made

    def opened(self) -> None:
        if not self._started:
            self.action_run()

    def redraw(self) -> None:
        if self.result is not None:
            self.show(self.result)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "period" or self.period is not None

    def action_run(self) -> None:
        self._started = True
        self.work(self._fetch_result, "job")

    def action_period(self) -> None:
        async def choose() -> None:
            if period := await choose_period(self.app, self.plan, self.link.now):
                self.period, self.result, self.made_at = period, None, None
                self.action_run()

        self.work(choose)

    def action_export(self) -> None:
        async def export() -> None:
            if self.result is None:
                remedy = tr("Wait for the work to finish.") if self.doing else tr("Press r first.")
                raise GalleriaError(tr("There is nothing to export yet.") + " " + remedy)
            self.tell(tr("Saved {path}", path=save_csv(self.link, self.HEADING, *self.table(self.result))))

        self.work(export)

    async def _fetch_result(self) -> None:
        self._explain(f"{tr(self.DOING)}…")
        now, why_not = self.link.now, tr("Stopped.")
        try:
            self.result, self.made_at = await self.run_job(self.JOB, self.params(), tr(self.DOING)), now
        except GalleriaError as error:
            why_not = str(error)
            if self.result is not None:
                raise
            if isinstance(error, ApiError) and not error.status:
                self._started = False
                self.set_timer(_RETRY_SECONDS, lambda: self.opened() if self.is_current else None)
        finally:
            if self.doing is None and self.is_attached:
                again = (
                    tr("Press r to try again, or d for another period.")
                    if self.period
                    else tr("Press r to try again.")
                )
                remedy = tr(self.REMEDY) or again
                self._explain(f"{why_not}\n\n{remedy}")
        self.repaint_bars()
        self.redraw_soon()

    def _explain(self, message: str) -> None:
        """Words in place of the content, for as long as there is no result."""
        placeholder = self.query_one("#placeholder", Static)
        placeholder.update(Text(message))
        placeholder.display = self.result is None
        self.query_one("#content").display = self.result is not None
        if self.result is not None and self.focused is None:
            self.focus_next()
