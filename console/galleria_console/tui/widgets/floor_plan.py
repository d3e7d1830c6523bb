"""The museum, drawn to fit, with a mark in each room."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.message import Message

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.painted import Painted
from galleria_console.wording.words import LEVELS, TRENDS
from galleria_floorplans import Box, CellKind, Page, Plan, draw, fit_name
from galleria_floorplans.language import to_tr, tr, tr_as

# Chosen to stay apart in 256 colours too, where a stronger red turns olive.
_WASHES = {"ok": 0.07, "busy": 0.11, "near": 0.26, "over": 0.33}
_ARROWS = "".join(arrow for arrow, _ in TRENDS.values())
Label = tuple[int, Text]
"""The column where a line of a room's label starts, and the line."""


@dataclass(frozen=True)
class Mark:
    """`colour` is a name in the palette. `detail` shows where the room has a line to spare.

    `margin` says how sure the figure is: on that line, or else in place of the figure's arrow.
    `short` stands in for a figure that does not fit.
    """

    figure: str = ""
    sign: str = ""
    colour: str = "ok"
    detail: str = ""
    margin: str = ""
    short: str = ""

    @classmethod
    def of_level(
        cls, level: str, people: float, capacity: int | None, trend: int | None = None, detail: str = ""
    ) -> "Mark":
        if level == "unknown":
            # Never a plain zero: nobody can tell that such a room is empty.
            if whole := round(people):
                return cls(tr("about {n}", n=whole), "?", level, detail, short=f"~{whole}")
            return cls(tr_as("people", "unknown"), "?", level, detail)
        figure = f"{round(people)}/{capacity}" if capacity else str(round(people))
        return cls(
            figure if trend is None else f"{figure} {TRENDS[trend][0]}", LEVELS[level][0], level, detail
        )

    def in_doubt(self, why: str = "") -> "Mark":
        figure = self.figure if self.colour == "unknown" else f"{self.figure} ?"
        return Mark(figure, self.sign, self.colour, why or tr("receiver down"), short=self.short)


class FloorPlan(Painted):
    """A museum too large for the widget goes wing by wing, and shows the wing of the picked room."""

    DEFAULT_CSS = "FloorPlan { height: 1fr; width: 1fr; }"
    ALLOW_SELECT = False
    BINDINGS = [
        Binding("up", "move('up')", to_tr("room"), key_display="←↑↓→", tooltip=to_tr("pick a room")),
        *(Binding(way, f"move('{way}')", show=False) for way in ("down", "left", "right")),
        Binding("enter", "open", to_tr("open"), tooltip=to_tr("open the picked room")),
        Binding(
            "pagedown",
            "turn(1)",
            to_tr("next wing"),
            key_display=to_tr("PgDn"),
            tooltip=to_tr("show the next wing"),
        ),
        Binding("pageup", "turn(-1)", show=False),
    ]

    @dataclass
    class Picked(Message):
        room: str

    @dataclass
    class Opened(Message):
        room: str

    def __init__(self, plan: Plan, *, pick: bool = False, id: str | None = None) -> None:
        super().__init__(id=id)
        self.can_focus = pick
        self._plan = plan
        self._room = plan.main_entrance
        self._marks: Mapping[str, Mark] = {}
        self._rows: dict[int, tuple[object, Text]] = {}

    @property
    def picked(self) -> str:
        return self._plan.rooms[self._room].id

    def pick(self, room: str) -> None:
        self._room = self._plan.index[room]
        self.repaint()
        self.post_message(self.Picked(room))

    def show(self, marks: Mapping[str, Mark]) -> None:
        if marks != self._marks:
            self._marks = marks
            self.repaint()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "turn" or (bool(self.size.area) and len(self._pages()) > 1)

    def on_resize(self) -> None:
        self.refresh_bindings()

    def action_move(self, way: Literal["left", "right", "up", "down"]) -> None:
        self.pick(self._plan.rooms[self._page().arrows[self._room].get(way, self._room)].id)

    def action_open(self) -> None:
        self.post_message(self.Opened(self.picked))

    def action_turn(self, step: int) -> None:
        pages = self._pages()
        shown = next(number for number, page in enumerate(pages) if self._room in page.labels)
        self.pick(self._plan.rooms[next(iter(pages[(shown + step) % len(pages)].labels))].id)

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if self.can_focus and at is not None and (room := self._page().cells[at.y][at.x].room) is not None:
            if room == self._room:
                self.action_open()
            else:
                self.pick(self._plan.rooms[room].id)

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        page = self._page()
        labels: dict[int, list[Label]] = {}
        for room, box in page.labels.items():
            lines = self._label(room, box, palette)
            for y, line in enumerate(lines, box.y + (box.height - len(lines)) // 2):
                labels.setdefault(y, []).append((box.x + (box.width - line.cell_len) // 2, line))
        washes = {
            room: f"on {floor}" if (floor := self._floor(room, palette)) else "" for room in page.labels
        }
        # Most rows are as they were a second ago. A Text's own style is no part of its equality.
        for y in range(height):
            here = labels.get(y, [])
            made_of = (page, palette, washes, here, [line.style for _, line in here])
            if y not in self._rows or self._rows[y][0] != made_of:
                self._rows[y] = made_of, _row(page, y, here, washes, palette)
        return [self._rows[y][1] for y in range(height)]

    def _pages(self) -> tuple[Page, ...]:
        return draw(self._plan, self.size.width, self.size.height)

    def _page(self) -> Page:
        return next(page for page in self._pages() if self._room in page.labels)

    def _floor(self, room: int, palette: Palette) -> str:
        mark = self._marks.get(self._plan.rooms[room].id)
        return palette.tint(mark.colour, _WASHES.get(mark.colour, 0.18)) if mark else ""

    def _label(self, room: int, box: Box, palette: Palette) -> list[Text]:
        mark = self._marks.get(self._plan.rooms[room].id)
        names = list(fit_name(self._plan.name_of(room), box.width, max(1, box.height - 1)))
        style = palette.text if mark else palette.faint
        if self.can_focus and room == self._room:
            style = f"bold {palette.background} on {palette.text}"
            names = [f" {name} " if cell_len(name) + 2 <= box.width else name for name in names]
        lines = [Text(name, style) for name in names]
        if mark and (mark.figure or mark.sign):
            figure = f"{mark.sign} {mark.figure}".strip()
            if mark.margin and len(lines) + 1 >= box.height:
                plain = figure.rstrip(_ARROWS).rstrip()
                choices = (f"{figure} {mark.margin}", f"{plain} {mark.margin}", plain + mark.margin)
                figure = next((each for each in choices if cell_len(each) <= box.width), figure)
            if cell_len(figure) > box.width:
                figure = (mark.sign + mark.short if mark.short else figure).replace(" ", "")
            loud = mark.colour == "over"
            colour = palette.named(mark.colour)
            lines.append(Text(figure, f"bold {palette.background} on {colour}" if loud else f"bold {colour}"))
        if mark and len(lines) < box.height:
            details = (
                ", ".join(filter(None, (mark.margin, mark.detail))),
                mark.margin and tr("{margin} people", margin=mark.margin),
                mark.margin,
            )
            fitting = [each for each in details if each and cell_len(each) <= box.width]
            lines += [Text(each, palette.muted) for each in fitting[:1]]
        for line in lines:
            line.truncate(box.width, overflow="ellipsis")
        return lines[-box.height :]


def _row(page: Page, y: int, labels: list[Label], washes: Mapping[int, str], palette: Palette) -> Text:
    inks = {CellKind.WALL: palette.wall, CellKind.TITLE: f"bold {palette.muted}"}
    row, x = Text(), 0
    for start, label in (*sorted(labels, key=lambda each: each[0]), (len(page.cells[y]), Text())):
        for (kind, room), cells in groupby(page.cells[y][x:start], key=lambda cell: (cell.kind, cell.room)):
            wash = washes.get(room, "") if room is not None and kind is CellKind.FLOOR else ""
            row.append("".join(cell.glyph for cell in cells), f"{inks.get(kind, palette.muted)} {wash}")
        if label:
            room = page.cells[y][start].room
            row.append_text(Text.assemble(label, style="" if room is None else washes[room]))
        x = start + label.cell_len
    return row
