"""ASCII mode: every line is transliterated on its way out, so no screen needs a second set of glyphs."""

import re
from collections.abc import Sequence
from functools import lru_cache

from anyascii import anyascii
from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from galleria_console.tui.look.spelling import spelled_letters

_STAND_INS = {
    "-": "─╌┄┈╴╶–—−▔",
    "=": "━═╍┅╸╺≡",
    "|": "│┃║╎┆┊╵╷╹╻▏▕▎▊▌▐▍▋",
    "#": "█▇▆▉■▓▀",
    "o": "○◦°▅▄◇□",
    "_": "▁▂▃",
    ":": "░▒",
    ".": "·…",
    "*": "•●◆★",
    "^": "↑△↗⇧▴",
    "v": "⇩↓▼▽↘▾",
    ">": "⇨→▶►▸›»≥⇒❯🔎",
    "<": "⇦←◀◄◂‹«≤",
    "x": "×✗✕✘",
    "+": "✓✔",
    "~": "±≈↔⇄",
    "!": "⚠▲",
    "'": "‘’",
    '"': "“”",
}
_TABLE = {glyph: plain for plain, glyphs in _STAND_INS.items() for glyph in glyphs}
_FOREIGN_LETTER = re.compile(r"[^\W\x00-\x7f]")
# Words with single spaces between them, and the gap after them. A line or a bar ends them too.
_WORDS_AND_GAP = re.compile(r"([^ \u2500-\u259f]+(?: [^ \u2500-\u259f]+)*)( *)")


@lru_cache(maxsize=4096)
def _stand_in(glyph: str) -> str:
    """As wide as the glyph was, or columns would slip."""
    width = cell_len(glyph)
    if glyph.isascii() or glyph in _TABLE:
        return _TABLE.get(glyph, glyph).ljust(width)
    if "\u2500" <= glyph <= "\u257f":
        return "+"
    if "\u2580" <= glyph <= "\u259f":
        return "#"
    if "\u2800" <= glyph <= "\u28ff":
        return " " if glyph == "\u2800" else "."
    plain = anyascii(glyph)
    is_emoji = plain.startswith(":")
    return (plain if plain and not is_emoji else "?")[:width].ljust(width)


def _plain_pieces(line: str) -> Sequence[str]:
    """One for each character. A letter that needs several takes them from the gap after its words."""
    pieces = [_stand_in(glyph) for glyph in line]
    if not _FOREIGN_LETTER.search(line):
        return pieces
    spelled = spelled_letters(line)
    for found in _WORDS_AND_GAP.finditer(line):
        gap, end = len(found[2]), found.end()
        spare = max(0, gap - 1) if line[end : end + 1].isalnum() else gap
        taken = 0
        for at in range(*found.span(1)):
            more = len(spelled[at]) - len(pieces[at])
            if spelled[at].isascii() and taken + more <= spare:
                pieces[at], taken = spelled[at], taken + more
        pieces[end - max(taken, 0) : end] = [""] * max(taken, 0)
        pieces[end - 1] += " " * -taken
    return pieces


def to_ascii(text: str) -> str:
    return "".join(_plain_pieces(text))


class AsciiOnly(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        line = "".join(segment.text for segment in segments)
        if line.isascii():
            return segments
        pieces, start, plain = _plain_pieces(line), 0, []
        for text, style, control in segments:
            plain.append(Segment("".join(pieces[start : start + len(text)]), style, control))
            start += len(text)
        return plain
