"""A page as plain text, with each room's name and one more line about it."""

from collections.abc import Callable

from galleria_floorplans.drawing.page import Page
from galleria_floorplans.drawing.text import fit_name, shorten, to_cells
from galleria_floorplans.plan import Plan, Room

ASCII_GLYPHS = str.maketrans("─│┌┐└┘├┤┬┴┼←→↑↓⇦⇨⇧⇩≡…", "-|+++++++++<>^v<>^v#~")
"""For `str.translate`: every glyph that a drawing uses, in ASCII."""


def page_text(page: Page, plan: Plan, detail: Callable[[Room], str]) -> str:
    rows = [[cell.glyph for cell in row] for row in page.cells]
    for position, box in page.labels.items():
        room = plan.rooms[position]
        name = fit_name(room.name, box.width, max(1, box.height - 1))
        lines = [line for line in (*name, shorten(detail(room), box.width)) if line][: box.height]
        for y, line in enumerate(lines, box.y + (box.height - len(lines)) // 2):
            cells = to_cells(line)
            x = box.x + (box.width - len(cells)) // 2
            rows[y][x : x + len(cells)] = cells
    return "\n".join("".join(row).rstrip() for row in rows).strip("\n")
