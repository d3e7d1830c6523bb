"""Which language a console speaks, and what can be typed in it."""

import pytest
from click.testing import CliRunner

from galleria_console.cli import main
from galleria_console.tui.widgets.dialogs import whole_number
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import current_language, in_language
from tests.support.collector import running_collector
from tests.support.console import open_console

NO_TERMINAL = {"en": "needs a terminal", "it": "serve un terminale"}


@pytest.mark.parametrize(
    ("flag", "variable", "file", "locale", "spoken"),
    [
        (None, None, None, {}, "en"),
        (None, None, None, {"LANG": "it_IT.UTF-8"}, "it"),
        (None, None, None, {"LANG": "de_DE.UTF-8"}, "en"),
        (None, None, None, {"LANG": "it_IT.UTF-8", "LC_ALL": "C"}, "en"),
        (None, None, "en", {"LANG": "it_IT.UTF-8"}, "en"),
        (None, None, "it", {"LANG": "en_GB.UTF-8"}, "it"),
        (None, "en", "it", {"LANG": "it_IT.UTF-8"}, "en"),
        ("it", "en", "en", {"LANG": "en_GB.UTF-8"}, "it"),
    ],
)
def test_flag_beats_variable_beats_file_beats_locale(tmp_path, flag, variable, file, locale, spoken):
    (tmp_path / "config.toml").write_text(f'[demo]\nlanguage = "{file}"' if file else "")
    environment = dict.fromkeys(("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")) | locale
    environment |= {"GALLERIA_CONFIG": str(tmp_path / "config.toml"), "GALLERIA_DEMO_LANGUAGE": variable}
    result = CliRunner().invoke(main, ["demo", *(["--language", flag] if flag else [])], env=environment)
    assert NO_TERMINAL[spoken] in result.stderr
    assert current_language() == "en"


def test_an_unknown_language_is_refused_with_the_choices():
    assert "Choose from: en, it" in CliRunner().invoke(main, ["demo", "--language", "xx"]).stderr


async def test_two_desks_on_one_collector_differ(tmp_path):
    async with running_collector(tmp_path) as h:
        for language, words in (("it", "Controllate: 0 su 3"), ("en", "0 of 3 rooms checked")):
            async with open_console(h.url, h.token, language=language) as desk:
                await desk.press("c")
                await desk.sees(words)


@pytest.mark.parametrize(
    ("language", "thousand", "fraction"), [("en", "1,200", "1.200"), ("it", "1.200", "1,200")]
)
def test_a_whole_number_is_typed_as_it_is_shown(language, thousand, fraction):
    read = whole_number(1, 5000)
    with in_language(language):
        assert read(thousand) == read("1200") == 1200
        for wrong in (fraction, "1.5", "1,5", "", "-3", "12 people"):
            with pytest.raises(GalleriaError, match=thousand.replace("1", "5").replace("2", "0")):
                read(wrong)
