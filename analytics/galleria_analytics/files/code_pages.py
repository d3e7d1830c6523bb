"""The encoding of a file that is not Unicode: guessed where that is safe, and asked for where it is not."""

import re
from typing import NamedTuple

from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.source import Source
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.encoding import guess_code_page, is_damaged_utf8

_SAMPLE_BYTES = 20_000
_ALPHABETS = {
    "cp1251": "Cyrillic",
    "koi8-r": "Cyrillic",
    "cp866": "Cyrillic",
    "gb18030": "Chinese",
    "cp950": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp1253": "Greek",
    "cp1252": "Western",
}
# In a Latin alphabet, accents stand singly among plain letters. In others, whole words are outside ASCII.
_FOREIGN_WORD = re.compile(
    rb"[\x80-\xff]{3,}|(?<![A-Za-z\x80-\xff])(?:[\x80-\xff]{2}|(?:[\x80-\xff][\x40-\xff]){2,})(?![A-Za-z\x80-\xff])"
)
_LATIN = ("cp1250", "cp1252", "cp1254", "cp1257")


class CodePage(NamedTuple):
    """`remark` is for a guess. With a `doubt`, no text outside ASCII can be trusted."""

    name: str
    remark: str = ""
    doubt: GalleriaError | None = None


def find_code_page(source: Source, plan: Plan, private: bool) -> CodePage:
    """The plan's own names may confirm a guess. From a `private` file no word is shown."""
    sample = b""
    with source.text("latin-1") as lines:
        for line in lines:
            sample += b"" if line.isascii() else line.encode("latin-1")
            if len(sample) > _SAMPLE_BYTES:
                break
    if is_damaged_utf8(sample):
        return CodePage("utf-8")
    names = (*plan.receivers, *(name for room in plan.rooms for name in (room.id, room.name)))
    page, sure = guess_code_page(sample, plan.timezone, names)
    if sure:
        return CodePage(page)
    words = _FOREIGN_WORD.findall(sample)
    # Of no text at all, the guess is the code page of the plan's country.
    is_local = page not in _LATIN and page == guess_code_page(b" ", plan.timezone)[0]
    if 2 * _high_bytes(b"".join(words)) > _high_bytes(sample) and not is_local:
        return CodePage("latin-1", doubt=_question(source.name, sample, b"" if private else words[0]))
    word = re.search(r"[^\s,;\"]*[^\x00-\x7f][^\s,;\"]*", sample.decode(page))
    giving = f", giving {quote(word[0])}" if word and not private else ""
    return CodePage(
        page, f"It is not UTF-8 and was read as {page}{giving}. If that is wrong, give --encoding."
    )


def _high_bytes(text: bytes) -> int:
    return sum(byte > 127 for byte in text)


def _question(name: str, sample: bytes, word: bytes) -> GalleriaError:
    options = []
    for page, alphabet in _ALPHABETS.items():
        try:
            sample.decode(page)
        except UnicodeDecodeError:
            continue
        example = f": {quote(word[:24].decode(page, errors='ignore'))}" if word else ""
        options.append(f"\n  --encoding {page:<8} {alphabet}{example}")
    return GalleriaError(
        f"{name} is not UTF-8, and its alphabet cannot be told for certain. "
        f"Save it as CSV UTF-8, or give the encoding that reads rightly:{''.join(options)}"
    )
