"""The table of other devices. In the other views it shrinks to one line, or to nothing while all is well."""

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.receivers import devices
from galleria_console.tui.widgets.table import Table


class DevicesView(Vertical):
    DEFAULT_CSS = """
    DevicesView { height: auto; }
    DevicesView > #devices, DevicesView > #device, DevicesView > #pointer { display: none; }
    DevicesView > #device { height: 4; background: $panel; text-wrap: wrap; text-overflow: fold; }
    .-tall DevicesView > #device { margin-top: 1; }
    """

    def __init__(self) -> None:
        super().__init__()
        self.listed: list[devices.Device] = []

    def compose(self) -> ComposeResult:
        yield Static(id="pointer")
        yield Table(id="devices")
        yield Static(id="device")

    @property
    def key_holder(self) -> str | None:
        """The name of the picked device, if it is of a kind that has a key."""
        device = self._picked
        return device.name if device and device.kind in ("counter", "HTTP") else None

    def show(self, whole: bool, palette: Palette, width: int) -> None:
        pointer, line, table = (
            devices.pointer(self.listed, palette),
            self.query_one("#pointer", Static),
            self.query_one(Table),
        )
        line.update(pointer)
        line.display, table.display = bool(pointer) and not whole, whole
        self.query_one("#device").display = whole and bool(self.listed)
        self.styles.height = "1fr" if whole else "auto"
        if whole:
            table.show(*devices.rows(self.listed, palette, width))
            table.styles.max_height = len(self.listed) + 1
            self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        device = self._picked
        self.query_one("#device", Static).update(devices.detail(device) if device else "")

    @property
    def _picked(self) -> devices.Device | None:
        picked = self.query_one(Table).picked
        return next((device for device in self.listed if device.key == picked), None)
