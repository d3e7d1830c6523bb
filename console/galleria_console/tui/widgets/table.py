"""A table that keeps its cursor while its rows change, and shows text as it was typed."""

from collections.abc import Iterable, Mapping, Sequence

from rich.text import Text

from galleria_console.tui.widgets.textual_internals import QuickCells

Cell = str | Text
Rows = tuple[Sequence[str], Mapping[str, Sequence[Cell]]]
"""Headings and rows by key, as `Table.show` takes them."""
Export = tuple[Sequence[str], Iterable[Sequence[str | float | None]]]
"""A header and rows of plain values, for a CSV file."""


class Table(QuickCells):
    DEFAULT_CSS = """
    Table { height: 1fr; background: $background; scrollbar-size: 1 1; }
    Table:focus { background-tint: transparent; }
    Table > .datatable--header { background: $background; color: $text-muted; text-style: none; }
    Table:focus > .datatable--header { background-tint: transparent; }
    Table:nocolor > .datatable--cursor { text-style: bold underline; }
    """

    MOST_ROWS = 500

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id, cursor_type="row")
        self._headings: Sequence[str] = ()
        self._shown: dict[str, list[Text]] = {}

    @property
    def picked(self) -> str | None:
        """The key of the row under the cursor."""
        keys = list(self._shown)
        return keys[min(self.cursor_row, len(keys) - 1)] if keys else None

    def show(self, headings: Sequence[str], rows: Mapping[str, Sequence[Cell]]) -> None:
        """The first MOST_ROWS rows, by key. A heading that starts with ">" aligns its column right."""
        wanted = {
            key: [_cell(cell, heading) for cell, heading in zip(cells, headings, strict=True)]
            for key, cells in list(rows.items())[: self.MOST_ROWS]
        }
        titles = [_cell(heading.removeprefix(">"), heading) for heading in headings]
        # DataTable measures columns only when idle, and may draw and cache them cut short before that.
        widths = [
            max(cell.cell_len for cell in column) for column in zip(titles, *wanted.values(), strict=True)
        ]
        same_shape = headings == self._headings and list(wanted) == list(self._shown)
        if same_shape and all(
            width <= column.width for width, column in zip(widths, self.ordered_columns, strict=True)
        ):
            self._update_cells(wanted)
        else:
            self._rebuild(titles, widths, wanted)
        self._headings, self._shown = headings, wanted

    def _update_cells(self, wanted: Mapping[str, Sequence[Text]]) -> None:
        for key, cells in wanted.items():
            for column, (cell, before) in enumerate(zip(cells, self._shown[key], strict=True)):
                if cell != before:
                    self.update_cell(key, str(column), cell)

    def _rebuild(
        self, titles: Sequence[Text], widths: Sequence[int], wanted: Mapping[str, Sequence[Text]]
    ) -> None:
        picked, row = self.picked, self.cursor_row
        self.clear(columns=True)
        for column, (title, width) in enumerate(zip(titles, widths, strict=True)):
            self.add_column(title, width=width, key=str(column))
        for key, cells in wanted.items():
            self.add_row(*cells, key=key)
        self.move_cursor(row=list(wanted).index(picked) if picked is not None and picked in wanted else row)


def width_left(width: int, *columns: Iterable[Cell]) -> int:
    """For one more column beside these, which include their headings. It allows for a scrollbar."""
    taken = sum(max(Text.assemble(cell).cell_len for cell in column) + 2 for column in columns)
    return width - taken - 3


def _cell(cell: Cell, heading: str) -> Text:
    text = Text.assemble(cell, no_wrap=True, end="")
    text.justify = "right" if heading.startswith(">") else None
    return text
