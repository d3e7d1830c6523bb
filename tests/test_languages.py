"""Every sentence that staff read is in every catalogue, and each reader gets their own language."""

import asyncio
import json
import re
from datetime import date

import pytest
from babel.messages.pofile import read_po
from click.testing import CliRunner

from galleria_collector.features import catalogue
from galleria_collector.features.alerts.records import TROUBLES, _from_store
from galleria_collector.features.alerts.troubles.parts import PARTS
from galleria_console.cli import main
from galleria_console.client import Client
from galleria_floorplans import language
from galleria_floorplans.language import CATALOGUES, first_known, in_language, is_sound, tr, tr_n, written
from tests.collector.desk.test_stored_alerts import FORMAT_2
from tests.support import sentences
from tests.support.collector import SMALL_PLAN, running_collector

FEATURES = "collector/galleria_collector/features"
READ_BY_STAFF = (
    "console/galleria_console/tui",
    "console/galleria_console/wording",
    "console/galleria_console/client.py",
    f"{FEATURES}/alerts/troubles",
    f"{FEATURES}/report",
)
ENGLISH_WORDS = re.compile(
    r"\b(the|and|of|is|are|was|with|not|has|have|its|for|from|people|rooms?)\b", re.IGNORECASE
)


@pytest.mark.parametrize("path", sorted(CATALOGUES.glob("*.po")), ids=lambda path: path.stem)
def test_a_catalogue_has_every_sentence_and_no_other(path):
    with path.open("rb") as file:
        known = {(each.context, each.id): each for each in read_po(file) if each.id}
    marked = {each for source in sentences.sources() for each in sentences.marked(source)}
    remedy = "Run `make catalogues`, and translate what is new."
    assert not marked - known.keys(), remedy
    assert not known.keys() - marked, remedy
    for each in known.values():
        forms = each.string if each.pluralizable else [each.string]
        assert all(forms) and not each.fuzzy, f"Translate {each.id!r}."
        assert is_sound(each.id, forms) and is_sound(forms, each.id), f"The values of {each.id!r} differ."


def test_no_sentence_for_staff_is_left_unmarked():
    found = [
        f"{path.relative_to(sentences.ROOT)}:{line}: {text!r}"
        for path in sentences.sources(*READ_BY_STAFF)
        for line, text in sentences.unmarked(path)
    ]
    assert not found, "Put these in tr(), or end their line with `# untranslated`."


def test_a_forgotten_sentence_is_found(tmp_path):
    (source := tmp_path / "page.py").write_text(
        '"""A docstring."""\nshow(f"{room} is full")\nshow(tr("Not this"))\nshow(f"{tr(\'Hidden\')}!")\n'
    )
    assert [line for line, _ in sentences.unmarked(source)] == [2, 4]


def test_italian_has_its_own_plurals_numbers_and_dates():
    with in_language("it"):
        people = [tr_n("{n:,} person", "{n:,} people", count) for count in (0, 1.2, 12_345)]
        assert people == ["0 persone", "1 persona", "12.345 persone"]
        assert (written(1234.56, ",.1f"), written(date(2026, 6, 2), "%a %d %B")) == (
            "1.234,6",
            "mar 02 giugno",
        )
        assert tr("{room} is no longer crowded", room="{a}, 1.5") == "{a}, 1.5: l'affollamento è finito"
    assert written(1234.56, ",.1f") == "1,234.6"
    wishes = ("it-CH,en;q=0.8", "de, it;q=0.9", "it_IT.UTF-8", "en-GB,it", "C", "../it", "")
    assert list(map(first_known, wishes)) == ["it", "it", "it", "en", None, None, None]


def test_a_third_language_is_one_file_and_a_slip_in_it_stops_nothing(tmp_path, monkeypatch):
    (tmp_path / "pl.po").write_text(
        'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
        'msgid "{n:,} person"\nmsgid_plural "{n:,} people"\n'
        'msgstr[0] "{n} osoba"\nmsgstr[1] "{n} osoby"\nmsgstr[2] "{n} osób"\n\n'
        'msgid "in {room}"\nmsgstr "w {sala}"\n',
        encoding="utf-8",
    )
    monkeypatch.setattr(language, "CATALOGUES", tmp_path)
    with in_language("pl"):
        assert [tr_n("{n:,} person", "{n:,} people", n) for n in (1, 22, 5)] == [
            "1 osoba",
            "22 osoby",
            "5 osób",
        ]
        assert tr("in {room}", room="Hall") == "in Hall"


@pytest.mark.parametrize("name", sorted(TROUBLES.keys() - {"worded"}))
def test_every_alert_speaks_italian(name):
    fields = {key: "?" if key in ("error", "problem") else value for key, value in FORMAT_2[name][0].items()}
    trouble = _from_store((name, fields))
    with in_language("it"):
        words = trouble.words(SMALL_PLAN)
    for italian, english in zip(words, trouble.words(SMALL_PLAN), strict=True):
        assert italian != english and not ENGLISH_WORDS.search(re.sub("`.*`", "", italian)), italian


def test_every_part_that_can_fail_has_its_name_in_the_catalogue():
    assert {*catalogue.LOOPS, *(f"the watch on {name}" for name in catalogue.ALERT_SOURCES)} <= set(PARTS)


async def test_two_desks_on_one_collector_each_read_their_own_language(tmp_path):
    async def read(code):
        client = Client(museum.url, museum.token)
        with in_language(code):
            stream = client.stream()
            live, (listed, *_) = await anext(stream), (await client.get("/v1/alerts"))["active"]
        await stream.aclose()
        await client.close()
        assert live["alerts"][0]["text"] == listed["text"]
        return listed

    async with running_collector(tmp_path) as museum:
        await museum.stand(dict.fromkeys("abc", "vault"), seconds=90, every=10)
        english, italian = await asyncio.gather(read("en"), read("it"))
        with museum.store.reading() as db:
            stored = json.dumps(db.execute("SELECT body FROM documents").fetchall())
    assert (english["text"], italian["text"]) == (
        "Vault is over capacity: 3 of 2",
        "Vault è oltre la capienza: 3 su 2",
    )
    assert (
        english.keys() == italian.keys() and italian["kind"] == "over capacity" and "capienza" not in stored
    )


def test_the_report_in_italian(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in (
        "simulate --plan borghese --visits 150 --out visits.csv",
        "report visits.csv --plan borghese --language it --out report.html",
    ):
        assert CliRunner().invoke(main, command.split(), catch_exceptions=False).exit_code == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    text = re.sub(r"<style>.*</style>|<[^>]+>", " ", page, flags=re.DOTALL)
    assert '<html lang="it">' in page and "Tempo oltre la capienza" in text and re.search(r"\d,\d\d ", text)
    assert not [line for line in text.splitlines() if ENGLISH_WORDS.search(line)]
