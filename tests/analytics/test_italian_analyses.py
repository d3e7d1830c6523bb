"""Patterns, anomalies and advice in Italian, against sentences that were written out beforehand."""

import json
from pathlib import Path

import pytest

from galleria_analytics.anomalies.sentences import explain
from galleria_analytics.patterns.habits import compare_habits
from galleria_analytics.patterns.phrases import phrase, worded
from galleria_analytics.patterns.saved import open_patterns
from galleria_analytics.patterns.summary import Patterns
from galleria_console.tui.screens.optimise.files import read_days
from galleria_console.wording.advice import outcome
from galleria_console.wording.timetables import steady_state
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import in_language
from galleria_sim.advice.cautions import about_the_gain
from tests.support.walks import BORGHESE, crowd, visits_of

MOVE = {"kind": "impossible moves", "from_room": "r1", "to_room": "r8"}


@pytest.mark.parametrize(
    ("reason", "italian"),
    [
        (
            {"kind": "long stay", "room": "r1", "seconds": 5400, "usual_seconds": 60},
            "90 minuti in Paolina (di solito 1 minuto)",
        ),
        (
            {"kind": "few rooms", "rooms_entered": 1, "usual_rooms_entered": 8},
            "solo 1 sala su 9 (di solito 8)",
        ),
        (
            {"kind": "few rooms", "rooms_entered": 2, "usual_rooms_entered": 8},
            "solo 2 sale su 9 (di solito 8)",
        ),
        (
            {"kind": "many turns", "turns": 1200, "usual_turns": 0},
            "1.200 cambi di direzione (di solito nessuno)",
        ),
        ({**MOVE, "moves": 1}, "uno spostamento impossibile, da Paolina a Caravaggio"),
        ({**MOVE, "moves": 3}, "tre spostamenti impossibili, ad esempio da Paolina a Caravaggio"),
    ],
)
def test_reasons(reason, italian):
    with in_language("it"):
        assert explain([reason], BORGHESE)["reasons"] == [italian]


def test_descriptions():
    with in_language("it"):
        assert worded([phrase("through", "David"), phrase("only")])["sentence"] == "Solo David"
        mostly = [phrase("mostly", "David", "Paolina", number=4), phrase("skips", "Ala est", number=3)]
        assert (
            worded(mostly)["sentence"] == "Soprattutto David, Paolina e altre 4 sale; salta Ala est e 3 sale"
        )


def test_advice():
    steady = {"tickets_per_hour": 1250, "people": 1, "first_to_fill": None}
    with in_language("it"):
        assert outcome(1950, 1.2) == "1.950 visitatori e 1 minuto oltre la capienza"
        assert outcome(600, 16) == "600 visitatori e 16 minuti oltre la capienza"
        assert steady_state(steady, BORGHESE).endswith("1.250 biglietti all'ora, il museo ospita 1 persona.")
        (caution,) = about_the_gain({"within_noise": True, "low": -1.2, "high": 7})
    assert caution.endswith("da 1 minuto in più al giorno a 7 in meno.")


def test_patterns_saved_at_one_desk_are_read_in_the_language_of_another():
    visits, saved, read = visits_of(crowd(60)), {}, {}
    for language in ("en", "it"):
        with in_language(language):
            saved[language] = json.dumps(Patterns(visits, BORGHESE).saved())
            habits = compare_habits(visits, BORGHESE, open_patterns(json.loads(saved["en"]), "test"))
            read[language] = [each["sentence"] for each in habits["patterns"]]
    assert saved["it"] == saved["en"]
    assert "Main floor clockwise from Portico, then Upper floor" in read["en"]
    assert "Main floor in senso orario da Portico, poi Upper floor" in read["it"]


def test_a_set_saved_without_phrases_keeps_its_own_words():
    saved = open_patterns(json.loads(Path(__file__).with_name("saved_patterns_1.json").read_text()), "old")
    with in_language("it"):
        first, *_, last = compare_habits(visits_of(crowd(20)), BORGHESE, saved)["patterns"]
    assert first["sentence"] == "Main floor anticlockwise from Portico, then Upper floor"
    assert last["sentence"] == "Diverse da ogni tipo salvato"


@pytest.mark.parametrize("between", [" to ", " al ", " - ", " "])
def test_days_are_typed_with_any_word_between_them(between):
    assert read_days(f"2027-06-01{between}2027-06-07")[1] == 7
    with pytest.raises(GalleriaError, match="Type dates like"):
        read_days(f"2027-06-01{between}soon")
