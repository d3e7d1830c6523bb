import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from galleria_analytics.files import read_visits
from galleria_floorplans import GalleriaError, parse_plan
from tests.other_peoples_files.museum import PLAN, read
from tests.other_peoples_files.test_bookings import booked
from tests.other_peoples_files.test_counts import counted

ELEVEN = datetime.fromisoformat("2026-12-21 11:00")


def workbook(mac=False, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def rewritten(content, *changes):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            part = old.read(name).decode().replace("<v />", "<v/>").replace("<v></v>", "<v/>")
            for before, after in changes:
                part = part.replace(before, after)
            new.writestr(name, part)
    return copy.getvalue()


def test_a_title_a_cover_and_a_sheet_a_day():
    def day(number):
        header = [None, "Data", "Ora", "Ingressi"]
        return [
            ["Contapersone"],
            [],
            header,
            [None, date(2026, 12, number), time(11), 30],
            [None, "Totale", None, "=D4"],
        ]

    content = workbook(Cover=[["Made on", ELEVEN, 1]], Monday=day(21), Tuesday=day(22))
    assert counted(content) == {"21 11:00": 30, "22 11:00": 30}
    assert counted(content, sheet="tuesday") == {"22 11:00": 30}


def test_sheets_that_may_hold_the_same_people_need_a_choice():
    content = workbook(
        Orders=[["Order", "Event date", "Qty"], ["A", ELEVEN, 2]],
        Tickets=[["Ticket ID", "Event date"], ["x", ELEVEN], ["y", ELEVEN]],
    )
    with pytest.raises(GalleriaError, match="--sheet Orders or --sheet Tickets"):
        booked(content)
    assert booked(content, sheet="Orders") == booked(content, sheet="Tickets") == {"21 11:00": 2}
    with pytest.raises(GalleriaError, match='It has "Orders", "Tickets"'):
        booked(content, sheet="June")


def test_a_formula_with_no_saved_value_is_not_an_empty_cell():
    content = workbook(
        Visits=[["visit", "room", "start", "end", "note"], ["a", "hall", ELEVEN, "=C2+1/24", "=1"]]
    )
    for unsaved in (content, rewritten(content, ("<v/>", "")), rewritten(content, ("<v/>", "<v>0</v>"))):
        with pytest.raises(GalleriaError, match=r"line 2: end is a formula with no saved value[^\n]*$"):
            read(read_visits, unsaved)
    visits = read(read_visits, rewritten(content, ("1/24</f><v/>", "1/24</f><v>46377.5</v>")))
    assert visits.end - visits.start == [3600]
    empty_text = rewritten(content, ('<c r="D2"', '<c r="D2" t="str"'))
    assert read(read_visits, empty_text).end == [float("inf")]


def test_strict_open_xml():
    usual, strict = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    content = rewritten(
        workbook(Counts=[["time", "visitors"], [ELEVEN, 30]]),
        (f"{usual}spreadsheetml/2006/main", f"{strict}spreadsheetml/main"),
        (f"{usual}officeDocument/2006/relationships", f"{strict}officeDocument/relationships"),
        ("<workbook ", '<workbook conformance="strict" '),
    )
    assert counted(content) == {"21 11:00": 30}


@pytest.mark.parametrize(("mac", "serial"), [(False, 46377), (True, 46377 - 1462)])
def test_both_date_systems_with_and_without_a_format(mac, serial):
    for cells in ([ELEVEN.date(), time(11)], [serial, 11 / 24], [None, serial + 11 / 24], [None, ELEVEN]):
        content = workbook(mac, Counts=[["date", "time", "visitors"], [*cells, 30]])
        assert counted(content) == {"21 11:00": 30}
    assert counted(workbook(mac, Counts=[["time", "visitors"], [ELEVEN.date(), 30]])) == {"21 23:59": 30}


@pytest.mark.parametrize(
    ("name", "page"),
    [("Иван", "cp1251"), ("гость 7", "cp1251"), ("ГИД7", "koi8-r"), ("观众一", "gb18030"), ("甲1", "gb18030"),
     ("訪客", "cp950"), ("来館者", "cp932"), ("Νίκος", "cp1253")],
)  # fmt: skip
def test_another_alphabet_under_a_western_zone_is_asked_about(name, page):
    content = f"visit,room,start,end\n{name},hall,2026-06-02 10:00,\n".encode(page)
    with pytest.raises(GalleriaError, match=f"--encoding {page}"):
        read(read_visits, content)
    assert read(read_visits, content, encoding=page).ids == (name,)


@pytest.mark.parametrize("name", ["été", "Größe", "Conceição", "Niccolò è là", "élève", "Señor Ñu"])
def test_western_accents_are_not(name):
    assert read(
        read_visits, f"visit,room,start,end\n{name},hall,2026-06-02 10:00,\n".encode("cp1252")
    ).ids == (name,)


def test_no_question_where_the_zone_or_the_plan_tells_or_it_does_not_matter():
    content = "visit,room,start,end\nИван,{},2026-06-02 10:00,\n"
    moscow = parse_plan(PLAN.source.replace("Rome", "Moscow"))
    named = parse_plan(PLAN.source.replace("rooms.hall = {", 'rooms.hall = { name = "Зал",'))
    for plan, room in ((moscow, "hall"), (named, "Зал")):
        assert read(read_visits, content.format(room).encode("cp1251"), plan=plan).ids == ("Иван",)
    assert booked("Name,Event date,Qty\nИван,2026-12-22 10:00,3\n".encode("cp1251")) == {"22 10:00": 3}
