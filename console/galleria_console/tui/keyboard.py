"""Which key was meant, under Caps Lock or a Cyrillic or Greek layout. A terminal tells only the letter."""

import os
from collections.abc import Callable

from galleria_floorplans import Plan
from galleria_floorplans.language import tr

_PLACES = "qwertyuiop[]asdfghjkl;'zxcvbnm,./"
_RUSSIAN = "йцукенгшщзхъфывапролджэячсмитьбю."
_UKRAINIAN = "йцукенгшщзхїфівапролджєячсмитьбю."


def _layout(letters: str) -> dict[str, str]:
    return {letter: place for letter, place in zip(letters, _PLACES, strict=True) if letter != place}


_GREEK = _layout(";ςερτυθιοπ[]ασδφγηξκλ;'ζχψωβνμ,./")
# These two never put one letter in different places, so a desk may switch between them.
_EAST_SLAVIC = _layout(_RUSSIAN) | _layout(_UKRAINIAN) | {",": "?"}
CYRILLIC = {
    "russian": _EAST_SLAVIC,
    "ukrainian": _EAST_SLAVIC,
    "bulgarian": _layout(",уеишщксдзц;ьяаожгтнвмчюйъэфхпрлб"),
    "bulgarian-phonetic": _layout("явертъуиопшщасдфгхйкл;'зьцжбнм,./"),
    "other": {},
}
_BY_TIMEZONE = {
    "Europe/Sofia": "bulgarian",
    "Europe/Belgrade": "other",
    "Europe/Podgorica": "other",
    "Europe/Sarajevo": "other",
    "Europe/Skopje": "other",
}
_NAMES = {"[": "left_square_bracket", "]": "right_square_bracket", "/": "slash", "?": "question_mark"}


def likely_cyrillic(plan: Plan) -> str:
    if os.environ.get("LANG", "").startswith("bg"):
        return "bulgarian"
    return _BY_TIMEZONE.get(plan.timezone, "russian")


class Keyboard:
    """`cyrillic` names the layout that Cyrillic letters come from. `tell` shows a hint."""

    def __init__(self, cyrillic: str, tell: Callable[[str], None]) -> None:
        self._cyrillic, self._tell = CYRILLIC[cyrillic], tell
        self._in_use: dict[str, str] = {}
        self._caps_lock = self._has_explained = False

    def meant(self, typed: str, is_bound: Callable[[str], bool]) -> str | None:
        """The name of the key that a character stands for, or None if it stands for itself."""
        if not typed.isalpha():
            # A sign is on every layout, so it goes by that of the last letter.
            place = self._in_use.get(typed)
        elif (place := self._place_of(typed.lower())) is None:
            self._tell(
                tr(
                    "{letter} is not a key here. Keys are a to z: check the keyboard's language.",
                    letter=typed,
                )
            )
        elif typed.islower():
            self._caps_lock = False
        else:
            place = self._capital(place, is_bound)
        return None if place is None or place == typed else _NAMES.get(place, place)

    def _place_of(self, letter: str) -> str | None:
        self._in_use = next((layout for layout in (self._cyrillic, _GREEK) if letter in layout), {})
        if letter.isascii():
            return letter
        place = self._in_use.get(letter)
        if self._in_use is self._cyrillic and not self._has_explained:
            # The layout is a guess, and a wrong one presses other keys.
            self._has_explained = True
            self._tell(
                tr(
                    "Keys work by their place: {letter} is {key}. If not on your keyboard, use --keyboard.",
                    letter=letter,
                    key=place,
                )
            )
        return place

    def _capital(self, small: str, is_bound: Callable[[str], bool]) -> str:
        """A capital that is no key betrays Caps Lock. From then on, A must not acknowledge every alert."""
        capital = small.upper()
        if capital == small or not is_bound(capital):
            self._caps_lock = True
            return small
        if not (self._caps_lock and is_bound(small)):
            return capital
        self._tell(
            tr(
                "Caps Lock seems to be on, so {capital} was taken as {small}. "
                "Capitals work again after any small letter.",
                capital=capital,
                small=small,
            )
        )
        return small
