"""The floor plan of a large screen: a room with space to spare shows its two half hours."""

from collections.abc import Mapping
from dataclasses import replace

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.home.half_hours import HalfHours
from galleria_console.tui.screens.home.room_chart import small_chart
from galleria_console.tui.widgets.floor_plan import FloorPlan, Mark
from galleria_floorplans import Box, Plan

_LEAST_WIDTH, _MOST_WIDTH = 22, 72
_LEAST_HEIGHT, _MOST_HEIGHT = 3, 12


class ChartedPlan(FloorPlan):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan, pick=True)
        self._half_hours: HalfHours | None = None
        self._charts_shown: object = None

    def show_with_charts(self, marks: Mapping[str, Mark], half_hours: HalfHours | None) -> None:
        version = half_hours and half_hours.version
        if (marks, version) != (self._marks, self._charts_shown):
            self._marks, self._half_hours, self._charts_shown = marks, half_hours, version
            self.repaint()

    def _label(self, room: int, box: Box, palette: Palette) -> list[Text]:
        lines, width = super()._label(room, box, palette), min(box.width - 2, _MOST_WIDTH)
        if self._half_hours is None or width < _LEAST_WIDTH:
            return lines
        heading = lines
        if len(lines) > 2 and lines[-2].cell_len + 2 + lines[-1].cell_len <= box.width:
            heading = [*lines[:-2], Text("  ").join(lines[-2:])]
        if (height := min(box.height - len(heading), _MOST_HEIGHT)) < _LEAST_HEIGHT:
            return lines
        on_the_floor = replace(palette, background=self._floor(room, palette) or palette.background)
        return heading + small_chart(
            self._half_hours.of(self._plan.rooms[room].id), width, height, on_the_floor
        )
