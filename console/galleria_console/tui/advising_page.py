"""A page that shows what to do now about a crowd, and takes the answer in one key."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.binding import Binding

from galleria_console.tui.failures import attempt
from galleria_console.tui.page import Page
from galleria_console.tui.widgets.advice_bar import AdviceBar
from galleria_console.tui.widgets.notice_bar import NoticeBar
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.actions.records import LoggedAction


class AdvisingPage(Page):
    BINDINGS = [
        Binding("y", "answer(True)", to_tr("log that the advice was followed"), show=False),
        Binding("x", "answer(False)", to_tr("log that it was not, or was stopped early"), show=False),
    ]

    def compose(self) -> ComposeResult:
        for part in super().compose():
            if isinstance(part, NoticeBar):
                yield AdviceBar()
            yield part

    def answered(self) -> None:
        """Called once an answer is in the log."""

    def action_answer(self, done: bool) -> None:
        bar = self.query_one(AdviceBar)
        advice, action = bar.advice, bar.under_way
        if advice and advice["remedy"]:
            self._log("/v1/actions", {"advice": advice["id"], "done": done})
        elif action and not action["time_is_up"]:
            if not done:
                self._log(f"/v1/actions/{action['id']}/stop", {})
        else:
            self.tell(tr("There is no advice to answer now."))

    def _log(self, path: str, body: Mapping[str, object]) -> None:
        async def send() -> None:
            logged: LoggedAction = await self.client.post(path, body)
            # An action that has begun shows in the bar, which a message would cover.
            if not logged["done"] or logged["stopped_by"] is not None:
                self.tell(tr("Logged. {action}.", action=logged["text"]))
            if self.is_attached:
                await self.query_one(AdviceBar).ask()
                self.answered()

        # The app owns the work, so that leaving the page does not cancel it.
        if self.may_change():
            attempt(self.app, send, f"answer {path} {body}")
