"""The screen of `top`, laid out for 80x24."""

from rich.text import Text
from textual.app import App, ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Footer, Input, Static

from galleria_receiver.errors import ReceiverError
from galleria_receiver.top import lines
from galleria_receiver.top.source import Source, View

MOST_ROWS = 200


class TopApp(App[None]):
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = "#list"
    CSS = """
    Static { text-wrap: nowrap; text-overflow: ellipsis; }
    #title { background: $primary; color: $text; text-style: bold; }
    #summary { padding: 1 1; }
    #heading { background: $panel; text-style: bold; padding: 0 1; }
    #list { padding-left: 1; scrollbar-size-vertical: 1; scrollbar-gutter: stable; }
    #count { color: $text-muted; padding: 0 1; }
    #filter { display: none; }
    """
    BINDINGS = [
        ("q", "quit", "Quit"),
        ("s", "sort", "Sort"),
        ("p", "pause", "Pause"),
        ("slash", "filter", "Filter"),
        ("escape", "clear_filter"),
    ]

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source
        self._view: View | None = None
        self._by_name = False
        self._paused = False

    def compose(self) -> ComposeResult:
        yield Static(id="title")
        yield Static(id="summary")
        yield Static(id="heading")
        with VerticalScroll(id="list"):
            yield Static(id="beacons")
        yield Input(placeholder="Part of a beacon's name; Esc shows all", id="filter", compact=True)
        yield Static(id="count")
        yield Footer()

    async def on_mount(self) -> None:
        await self._poll()
        self.set_interval(1, self._poll)

    async def on_unmount(self) -> None:
        await self._source.close()

    def on_input_changed(self) -> None:
        self._show()

    def on_input_submitted(self) -> None:
        self.query_one("#list").focus()

    def action_sort(self) -> None:
        self._by_name = not self._by_name
        self._show()

    def action_pause(self) -> None:
        self._paused = not self._paused
        self._show()

    def action_filter(self) -> None:
        field = self.query_one(Input)
        field.display = True
        field.focus()

    def action_clear_filter(self) -> None:
        field = self.query_one(Input)
        field.value, field.display = "", False
        self.query_one("#list").focus()

    async def _poll(self) -> None:
        try:
            view = await self._source.read()
        except ReceiverError as error:
            self._view = None
            self._put(
                summary=Text("\n".join(str(error).split(". ")), lines.BAD), beacons=Text(), count=Text()
            )
            return
        if not self._paused:
            self._view = view
        self._show()

    def _show(self) -> None:
        if self._view is None or not self.is_running:
            return
        wanted = self.query_one(Input).value.strip().lower()
        beacons = [beacon for beacon in self._view.beacons if wanted in beacon["beacon"]]
        if self._by_name:
            beacons.sort(key=lambda beacon: [part.zfill(5) for part in beacon["beacon"].split(":")])
        else:
            beacons.sort(key=lambda beacon: (lines.is_gone(beacon), -beacon["rssi"]))
        width = self.size.width - 3
        rows = [lines.beacon_row(beacon, width) for beacon in beacons[:MOST_ROWS]]
        nothing = Text("No beacon matches." if wanted else "None of the museum's beacons is heard.", "dim")
        count = f"{min(len(beacons), MOST_ROWS)} of {len(self._view.beacons)} heard in the last two minutes, "
        count += "by name" if self._by_name else "strongest first"
        self._put(
            title=lines.title(self._view),
            summary=lines.summary(self._view),
            heading=lines.heading(width),
            beacons=Text("\n").join(rows or [nothing]),
            count=Text.assemble(("PAUSED  " if self._paused else "", lines.DOUBTFUL), count),
        )

    def _put(self, **texts: Text) -> None:
        for name, text in texts.items():
            for widget in self.query(f"#{name}").results(Static):
                widget.update(text)
