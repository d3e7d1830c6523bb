"""ASCII mode: every line is transliterated on its way out, so no screen needs a second set of glyphs."""

import unicodedata
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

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
    ">": "⇨→▶►▸›»≥⇒❯",
    "<": "⇦←◀◄◂‹«≤",
    "x": "×✗✕✘",
    "+": "✓✔",
    "~": "±≈↔⇄",
    "!": "⚠▲",
    "'": "‘’",
    '"': "“”",
    "a": "α",
    "b": "β",
    "d": "δ",
    "l": "λ",
    "u": "μ",
    "s": "σ",
}
_TABLE = {glyph: plain for plain, glyphs in _STAND_INS.items() for glyph in glyphs}


@lru_cache(maxsize=4096)
def _stand_in(glyph: str) -> str:
    if glyph in _TABLE:
        return _TABLE[glyph]
    if "\u2500" <= glyph <= "\u257f":
        return "+"
    if "\u2580" <= glyph <= "\u259f":
        return "#"
    unaccented = unicodedata.normalize("NFKD", glyph).encode("ascii", "ignore").decode()
    # As wide as the glyph was, or columns would slip.
    width = cell_len(glyph)
    return (unaccented or "?")[:width].ljust(width)


def to_ascii(text: str) -> str:
    return text if text.isascii() else "".join(c if c.isascii() else _stand_in(c) for c in text)


class AsciiOnly(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]
