from rich.text import Text
from textual.app import App
from textual.widgets import DataTable

from galleria_console.widgets.quick_cells import QuickCells

ROWS = [("[bold]hall", "7"), ("展示室", "1,204"), ("a name that is too long", ""), ("two\nlines", "3")]


async def picture(table):
    async with App().run_test(size=(40, 8)) as pilot:
        await pilot.app.mount(table)
        table.add_column("Room", width=12)
        table.add_column("People", width=8)
        for name, figure in ROWS * 2:
            table.add_row(Text.assemble((name, "bold red"), end=""), Text(figure, justify="right", end=""))
        table.move_cursor(row=4)
        await pilot.pause()
        return [
            (letter, style.bgcolor, style.meta, letter != " " and (style.color, style.bold))
            for y in range(8)
            for text, style, _ in table.render_line(y)
            for letter in text
        ]


async def test_it_draws_what_textual_does():
    assert await picture(QuickCells(cursor_type="row")) == await picture(DataTable(cursor_type="row"))
