"""The alerts that stand now, above the log of those that cleared."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.client import ApiError
from galleria_console.tui.advising_page import AdvisingPage
from galleria_console.tui.alarm import worst_first
from galleria_console.tui.exports import save_csv
from galleria_console.tui.periods import Period
from galleria_console.tui.polling_page import PollingPage
from galleria_console.tui.screens.alerts import action_rows, rows
from galleria_console.tui.widgets.period_dialog import choose_period
from galleria_console.tui.widgets.table import Table
from galleria_console.wording.words import seconds, stamp
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.actions.records import LoggedAction
    from galleria_collector.features.actions.routes import ActionLog
    from galleria_collector.features.alerts.replies import AlertDetail, AlertList
    from galleria_collector.live.replies import AlertBrief

_MOST_EXPORTED = 10_000


class AlertsPage(PollingPage, AdvisingPage):
    HEADING = to_tr("Alerts")
    ABOUT = to_tr(
        "The collector raises alerts, and every console shows the same ones. Acknowledging says that you "
        "have seen one. It clears by itself once the trouble has been gone for some minutes."
    )
    TERMS = (
        (to_tr("■ urgent"), to_tr("act now")),
        (to_tr("▲ warning"), to_tr("look soon")),
        (to_tr("↓ easing"), to_tr("the trouble seems to have passed, and there is nothing to acknowledge")),
        (to_tr("○ cleared"), to_tr("it is over, and shown as it was at its worst")),
        (to_tr("► Done"), to_tr("staff followed the desk's advice (y), or with Not done, chose not to (x)")),
        (to_tr("(updated)"), to_tr("the alert has changed since it began, and this is the latest")),
        (to_tr("TO ACKNOWLEDGE"), to_tr("nobody has said that they have seen it: pick it and press a")),
        (
            to_tr("seen by"),
            to_tr("who acknowledged it; local is the collector's own desk. If it gets worse, it asks again"),
        ),
        (
            to_tr("seen earlier"),
            to_tr("it was seen before it came back or got worse, and asks again if that lasts"),
        ),
        (to_tr("ended unseen"), to_tr("it was over before anybody acknowledged it")),
    )
    DEFAULT_CSS = """
    AlertsPage Static { padding: 0 1; }
    AlertsPage #lead { height: auto; }
    AlertsPage #detail { height: 5; padding: 1 1 0 1; }
    AlertsPage.-tall #lead { margin: 1 0; }
    AlertsPage.-tall #detail { height: 10; }
    """
    AUTO_FOCUS = "Table"  # untranslated
    CHANGES = ("acknowledge", "acknowledge_all")
    BINDINGS = [
        Binding(
            "a",
            "acknowledge",
            to_tr("acknowledge"),
            tooltip=to_tr("acknowledge the picked alert, or else the one below the list"),
        ),
        Binding(
            "A", "acknowledge_all", to_tr("all in sight"), tooltip=to_tr("acknowledge every alert in sight")
        ),
        Binding("d", "period", to_tr("period"), tooltip=to_tr("choose the period of the log")),
        Binding("e", "export", to_tr("export"), tooltip=to_tr("save the log as a CSV file")),
        Binding("r", "reload", to_tr("ask the collector again now"), show=False),
    ]

    period = Period("today")
    _report: AlertList | None = None
    _actions: Sequence[LoggedAction] = ()
    _loaded_for: tuple[list[AlertBrief], float] | None = None

    def body(self) -> ComposeResult:
        yield Static(tr("Asking the collector…"), id="lead")
        yield Table()
        yield Static(id="detail")

    def note(self) -> str:
        return tr("Alerts clear by themselves. B turns the bell on or off.")

    def opened(self) -> None:
        self.query_one(Table).move_cursor(row=0)
        self.action_reload()

    def live_changed(self) -> None:
        self.poll(self._load_if_news)

    def redraw(self) -> None:
        if self._report is None:
            return
        lead = rows.lead(self._report, self.period.name(self.plan), self.palette)
        self.query_one("#lead", Static).update(lead)
        table = self.query_one(Table)
        at_top = table.cursor_row == 0
        table.show(
            *rows.alert_rows(
                self._alerts, self._actions, self.plan, self.link.now, self.palette, self.size.width
            )
        )
        # Else the cursor would follow its alert down the log, and take the new ones out of sight.
        if at_top:
            table.move_cursor(row=0)
        self._show_detail()

    def picked_alert(self) -> AlertDetail | None:
        if self._report is None:
            return None
        picked = self.query_one(Table).picked
        return next((alert for alert in self._asking_in_sight() if alert["id"] == picked), None)

    def on_data_table_row_highlighted(self) -> None:
        self._show_detail()
        self.repaint_bars()

    def answered(self) -> None:
        self.action_reload()

    def action_reload(self) -> None:
        self.work(self._load, "load")

    def action_acknowledge_all(self) -> None:
        in_sight = self._asking_in_sight()
        self.acknowledge(in_sight)
        unseen = sum(map(rows.is_asking, self._alerts)) - len(in_sight)
        if unseen and not self.link.read_only:
            self.tell(
                tr("{count} more to acknowledge, out of sight. Scroll there and press A again.", count=unseen)
            )

    def action_period(self) -> None:
        async def choose() -> None:
            if period := await choose_period(self.app, self.plan, self.link.now):
                self.period = period
                await self._load()

        self.work(choose)

    def action_export(self) -> None:
        async def export() -> None:
            log = (await self._ask_for(_MOST_EXPORTED))["log"]
            lines = [rows.csv_row(alert) for alert in reversed(log)]
            lines += map(action_rows.csv_row, reversed(await self._ask_for_actions(_MOST_EXPORTED)))
            lines.sort(key=lambda line: seconds(line[0] or ""))
            self.tell(tr("Saved {path}", path=save_csv(self.link, self.HEADING, rows.CSV_HEADER, lines)))

        self.work(export)

    @property
    def _alerts(self) -> list[AlertDetail]:
        if self._report is None:
            return []
        return [*self._report["active"], *(alert for alert in self._report["log"] if alert["cleared"])]

    @property
    def _news(self) -> tuple[list[AlertBrief], float]:
        """Changes when the log may have, so that a quiet day costs one request a minute."""
        return [alert.copy() for alert in self.link.alerts], self.link.now // 60

    def _show_detail(self) -> None:
        picked = self.query_one(Table).picked
        alert = next((alert for alert in self._alerts if alert["id"] == picked), None)
        width, tall = self.size.width - 2, self.has_class("-tall")
        words = rows.detail(alert, self.plan, self.palette, width, tall=tall) if alert else Text()
        if action := next((action for action in self._actions if action["id"] == picked), None):
            words = action_rows.detail(action, self.plan, self.palette)
        self.query_one("#detail", Static).update(words, layout=False)

    def _asking_in_sight(self) -> list[AlertDetail]:
        table = self.query_one(Table)
        top, row_count = table.scroll_offset.y, table.scrollable_content_region.height - table.header_height
        return [alert for alert in self._alerts[top : top + row_count] if rows.is_asking(alert)]

    def _bounds(self) -> dict[str, str]:
        start, end = self.period.bounds(self.plan, self.link.now)
        # The console's clock trails the collector's, so a period that runs to now is left open.
        if self.period.kind not in ("range", "yesterday"):
            end += 86_400
        return {"start": stamp(self.plan, start), "end": stamp(self.plan, end)}

    async def _ask_for_actions(self, limit: int) -> list[LoggedAction]:
        try:
            log: ActionLog = await self.client.get("/v1/actions", limit=limit, **self._bounds())
        except ApiError as error:
            # An older collector gives no advice.
            if error.status == 404:
                return []
            raise
        return log["actions"]

    async def _ask_for(self, limit: int) -> AlertList:
        report: AlertList = await self.client.get("/v1/alerts", limit=limit, **self._bounds())
        report["active"] = worst_first(report["active"], self.link.live)
        return report

    async def _load_if_news(self) -> None:
        if self._news != self._loaded_for:
            await self._load()

    async def _load(self) -> None:
        news = self._news
        self._actions = await self._ask_for_actions(Table.MOST_ROWS)
        self._report, self._loaded_for = await self._ask_for(Table.MOST_ROWS), news
        self.redraw()
