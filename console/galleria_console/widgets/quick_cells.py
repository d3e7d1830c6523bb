"""A DataTable of one-line Text cells, drawn directly.

DataTable lays each cell out as any Rich renderable, and a screenful of that makes a key feel slow. This
leans on its private parts, so a test holds the two to the same picture.
"""

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.widgets import DataTable


class QuickCells(DataTable[Text]):
    def _render_cell(
        self,
        row_index: int,
        column_index: int,
        base_style: Style,
        width: int,
        cursor: bool = False,
        hover: bool = False,
    ) -> list[list[Segment]]:
        cell = self._get_row_renderables(row_index).cells[column_index] if column_index >= 0 else None
        spare = width - 2 * self.cell_padding - cell.cell_len if isinstance(cell, Text) else -1
        if not isinstance(cell, Text) or spare < 0 or cursor or hover or row_index < 0 or "\n" in cell.plain:
            return super()._render_cell(row_index, column_index, base_style, width, cursor, hover)
        style = base_style + Style.from_meta({"row": row_index, "column": column_index})
        before = self.cell_padding + spare * (cell.justify == "right")
        words = Segment.apply_style(cell.render(self.app.console), style)
        return [
            [Segment(" " * before, style), *words, Segment(" " * (width - before - cell.cell_len), style)]
        ]
