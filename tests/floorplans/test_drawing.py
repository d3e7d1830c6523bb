from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from galleria_floorplans import ASCII_GLYPHS, CellKind, Plan, Room, draw, fit_name, load_plan, parse_plan
from galleria_floorplans.drawing.preview import page_text
from galleria_floorplans.drawing.text import cell_width
from galleria_floorplans.drawing.wings import undrawn_doors

BORGHESE = load_plan("borghese")


def museum(count, doors, wings=1):
    rooms = (Room(f"r{n}", f"Room {n}", f"Wing {n * wings // count}", entrance=n == 0) for n in range(count))
    return Plan("M", tuple(rooms), doors=tuple((f"r{one}", f"r{other}") for one, other in doors))


def doors_seen(page):
    """Read off the picture: pairs of rooms whose floors lie on either side of a door."""
    cells = {(x, y): cell for y, row in enumerate(page.cells) for x, cell in enumerate(row)}
    floors = {spot: cell.room for spot, cell in cells.items() if cell.kind is CellKind.FLOOR}
    gaps = [spot for spot, cell in cells.items() if cell.kind is CellKind.DOOR]
    sides = [((x - dx, y - dy), (x + dx, y + dy)) for x, y in gaps for dx, dy in ((0, 1), (1, 0))]
    return {frozenset((floors[a], floors[b])) for a, b in sides if a in floors and b in floors}


def doors_planned(plan):
    return {frozenset(plan.index[room] for room in door) for door in (*plan.doors, *plan.one_way)}


def rooms_with(page, kind):
    return {cell.room for row in page.cells for cell in row if cell.kind is kind}


def assert_sound(plan, width, height, label_width=11):
    pages = draw(plan, width, height)
    assert Counter(room for page in pages for room in page.labels) == Counter(range(len(plan.rooms)))
    for page in pages:
        assert [len(row) for row in page.cells] == [width] * height
        assert doors_seen(page) <= doors_planned(plan)
        for room, box in page.labels.items():
            assert box.width >= label_width
            assert box.height >= 2 or not label_width
            under = {cell for row in page.cells[box.y :][: box.height] for cell in row[box.x :][: box.width]}
            assert under <= {(CellKind.FLOOR, " ", room)}
    return pages


def reached_by_arrows(pages):
    arrows = {room: keys for page in pages for room, keys in page.arrows.items()}
    reached, waiting = set(), [next(iter(pages[0].labels))]
    while waiting:
        if (room := waiting.pop()) not in reached:
            reached.add(room)
            waiting += arrows[room].values()
    return reached


@pytest.mark.parametrize(("width", "height"), [(58, 20), (50, 16), (124, 43), (200, 22), (45, 60)])
def test_the_whole_borghese_is_on_one_page(width, height):
    (page,) = assert_sound(BORGHESE, width, height, label_width=10 if width == 50 else 11)
    assert doors_seen(page) == doors_planned(BORGHESE) - {frozenset((3, 8))}
    assert rooms_with(page, CellKind.ENTRANCE) == {3, 4, 8}
    assert rooms_with(page, CellKind.STAIRS) == {3, 8}
    assert reached_by_arrows([page]) == set(range(9))
    for room, box in page.labels.items():
        name = BORGHESE.rooms[room].name
        assert " ".join(fit_name(name, box.width, box.height - 1)) == name
    assert page_text(page, BORGHESE, lambda room: room.id).translate(ASCII_GLYPHS).isascii()


def test_the_pinacoteca_is_a_u_and_arrows_follow_the_ring():
    (page,) = draw(BORGHESE, 58, 20)
    rows = ("".join("#" if cell == (CellKind.FLOOR, " ", 8) else " " for cell in row) for row in page.cells)
    assert [len(row.split()) for row in rows if row.strip()][-1] == 2
    assert (page.arrows[0]["left"], page.arrows[0]["up"], page.arrows[4]["up"]) == (4, 1, 3)


@given(st.integers(0, 70), st.integers(0, 24))
def test_any_size_can_be_drawn(width, height):
    assert_sound(BORGHESE, width, height, label_width=9 if width >= 20 and height >= 8 else 0)


@pytest.mark.parametrize(
    ("site", "undrawn"),
    [
        ("borghese-synthetic", 0),
        ("hecht-museum", 0),
        ("science-gallery", 0),
        ("sphere-house", 0),
        ("ibeacon-rooms", 5),
    ],
)
def test_real_plans_are_laid_out_from_their_doors(data, site, undrawn):
    plan = load_plan(data / site / "plan.toml")
    (page,) = assert_sound(plan, 58, 20)
    within_wings = {
        door for door in doors_planned(plan) if len({plan.rooms[room].wing for room in door}) == 1
    }
    assert len(within_wings - doors_seen(page)) == len(undrawn_doors(plan)) <= undrawn


def test_a_grid_of_400_rooms_is_recovered_and_paged():
    doors = [(n, n + 1) for n in range(400) if n % 20 < 19] + [(n, n + 20) for n in range(380)]
    # Numbered so that the order of the rooms gives nothing away.
    plan = museum(400, [(one * 7 % 400, other * 7 % 400) for one, other in doors])
    pages = assert_sound(plan, 58, 20)
    assert undrawn_doors(plan) == []
    assert len(pages) <= 24
    assert pages[0].title == f"Wing 0 (1 of {len(pages)})"
    assert len(reached_by_arrows(pages)) == 400


def test_wings_that_do_not_fit_together_get_a_page_each():
    pages = assert_sound(museum(36, [(n, n + 1) for n in range(35)], wings=3), 58, 20)
    assert [page.title for page in pages] == ["Wing 0", "Wing 1", "Wing 2"]
    assert [len(rooms_with(page, CellKind.STAIRS)) for page in pages] == [1, 2, 1]


@given(st.data(), st.integers(1, 40), st.integers(1, 4), st.integers(30, 90), st.integers(10, 30))
@settings(max_examples=25)
def test_any_museum_is_drawn_soundly(choice, count, wings, width, height):
    doors = [(room, choice.draw(st.integers(0, room - 1))) for room in range(1, count)]
    pages = assert_sound(museum(count, doors, wings), width, height, label_width=7)
    assert len(reached_by_arrows(pages)) == count


HAND_DRAWN = """
name = "M"
doors = [["hall-1", "b"]]
one_way = [["b", "c"]]
rooms = { hall-1 = { entrance = 1 }, b = {}, c = {} }
drawing = '''
+-------------------------------+
E hall-1 (the old wing)         |
|               +-  ------------+
|               | b             |
+---------------+---------------+
                | c             |
                +---------------+
'''
"""


@pytest.mark.parametrize("art", [HAND_DRAWN, HAND_DRAWN.replace("|", "│").replace("--", "──")])
def test_a_drawing_sets_shapes_and_the_places_of_openings(art):
    plan = parse_plan(art)
    (page,) = assert_sound(plan, 33, 10)
    picture = page_text(page, plan, lambda room: "").split("\n")
    assert any(line.startswith("⇨") for line in picture)
    assert any("┌─   ───────────┤" in line or "┌   ────────────┤" in line for line in picture)
    assert picture[-1] == " " * 16 + "└───────────────┘"
    assert "↓" in next(line for line in picture if line.startswith("└"))


def test_a_wing_that_the_drawing_leaves_incomplete_is_laid_out():
    text = BORGHESE.source.replace('["r4", "r9"],', '["r4", "r9"], ["r9", "shop"],')
    assert_sound(parse_plan(text + '[rooms.shop]\nwing = "Upper floor"\n'), 58, 20)


@given(
    st.text(st.sampled_from("ab -館é\u0301"), min_size=1, max_size=30), st.integers(0, 15), st.integers(0, 3)
)
def test_a_name_never_overflows(name, width, height):
    lines = fit_name(name, width, height)
    assert len(lines) <= height
    assert all(cell_width(line) <= width for line in lines)
