"""The language that staff read. It is kept for each task, so one collector can serve desks that differ.

A language is one gettext catalogue, `locales/CODE.po`. English is the source's own.
"""

import gettext
import io
import os
import re
import string
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date
from functools import cache
from numbers import Number
from pathlib import Path
from typing import Generic, TypeVar

ENGLISH = "en"
CATALOGUES = Path(__file__).with_name("locales")
_current = ContextVar("language", default=ENGLISH)
_Made = TypeVar("_Made")


@cache
def languages() -> tuple[str, ...]:
    return (ENGLISH, *sorted(path.stem for path in CATALOGUES.glob("*.po")))


def current_language() -> str:
    return _current.get()


@contextmanager
def in_language(code: str) -> Iterator[None]:
    """Also for the tasks that are started inside, and for `asyncio.to_thread`."""
    token = _current.set(code)
    try:
        yield
    finally:
        _current.reset(token)


def first_known(wishes: str) -> str | None:
    """From an Accept-Language header or a locale's name, such as `it-CH,en;q=0.8` or `it_IT.UTF-8`."""
    for wish in re.split(r"[,:]", wishes[:200]):
        if (code := re.split(r"[-_.;@]", wish.strip().lower())[0]) in languages():
            return code
    return None


def language_of_locale() -> str:
    """By gettext's variables, or on Windows by the user's settings."""
    names = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    wishes = next((os.environ[name] for name in names if os.environ.get(name)), None)
    if wishes is None and os.name == "nt":
        import ctypes
        import locale

        wishes = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage())  # type: ignore[attr-defined]
    return first_known(wishes or "") or ENGLISH


def tr(message: str, /, **values: object) -> str:
    """The message in the current language, with values put in as by `str.format` and `written`."""
    language = _language(_current.get())
    return language.filled(message and language.catalogue.gettext(message), values)


def tr_n(one: str, many: str, n: float, /, **values: object) -> str:
    """With the plural that suits `n`, which is rounded and put in as `{n}`."""
    language, whole = _language(_current.get()), round(n)
    return language.filled(language.catalogue.ngettext(one, many, abs(whole)), {"n": whole, **values})


def tr_as(context: str, message: str, /, **values: object) -> str:
    """For a word that has several senses, or that must agree with what `context` names."""
    language = _language(_current.get())
    return language.filled(language.catalogue.pgettext(context, message), values)


def to_tr(message: str, /) -> str:
    """Marks a constant for the catalogue. `tr` translates it where it is shown."""
    return message


def written(value: object, spec: str = "") -> str:
    """Like `format`, with the language's own decimal mark, thousands and names of days and months."""
    return _language(_current.get()).format_field(value, spec)


class InEachLanguage(Generic[_Made]):
    """For what is made once and shown to many: it is made again for each language that asks."""

    def __init__(self, make: Callable[[], _Made]) -> None:
        self._make = make
        self._made: dict[str, _Made] = {}

    def __call__(self) -> _Made:
        if (code := _current.get()) not in self._made:
            self._made[code] = self._make()
        return self._made[code]


@dataclass(frozen=True)
class _Language(string.Formatter):
    catalogue: gettext.NullTranslations
    marks: dict[int, str]
    names: dict[str, list[str]]
    """By the letter of strftime: days from Monday, and months from January."""

    def filled(self, message: str, values: dict[str, object]) -> str:
        if not values:
            return message
        return self.vformat(message, (), values) if self.names else message.format_map(values)

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Number):
            return format(value, format_spec).translate(self.marks)
        if isinstance(value, date) and self.names:
            for letter, names in self.names.items():
                position = value.weekday() if letter in "aA" else value.month - 1
                format_spec = format_spec.replace(f"%{letter}", names[position])
        return format(value, format_spec)


def is_sound(message: str | Sequence[str], translation: str | Sequence[str]) -> bool:
    """Whether the translation asks only for values that the message is given. Either may be plural."""

    def names(texts: str | Sequence[str]) -> set[str]:
        parts = string.Formatter().parse(texts if isinstance(texts, str) else " ".join(texts))
        return {name for _, name, _, _ in parts if name is not None}

    try:
        return names(translation) <= names(message) | (set() if isinstance(message, str) else {"n"})
    except ValueError:
        return False


@cache
def _language(code: str) -> _Language:
    if code == ENGLISH:
        return _Language(gettext.NullTranslations(), {}, {})
    from babel import dates, numbers
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with (CATALOGUES / f"{code}.po").open("rb") as source:
        catalogue = read_po(source, locale=code)
    # A slip in a translation must not stop an alarm, so such a message stays English.
    for message in [each for each in catalogue if each.id and not is_sound(each.id, each.string or "")]:
        catalogue.delete(message.id, message.context)
    write_mo(compiled, catalogue)
    compiled.seek(0)
    marks = {ord("."): numbers.get_decimal_symbol(code), ord(","): numbers.get_group_symbol(code)}
    names = {
        "a": dates.get_day_names("abbreviated", locale=code),
        "A": dates.get_day_names("wide", locale=code),
        "b": dates.get_month_names("abbreviated", locale=code),
        "B": dates.get_month_names("wide", locale=code),
    }
    in_order = {letter: [found[key] for key in sorted(found)] for letter, found in names.items()}
    return _Language(gettext.GNUTranslations(compiled), marks, in_order)
