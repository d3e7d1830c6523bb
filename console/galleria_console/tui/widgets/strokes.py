"""The glyphs that put a line or an edge at its true height within a cell, in Unicode and in ASCII.

Heights run from 0 at the bottom of a cell to 1 at its top.
"""

from collections.abc import Collection
from typing import ClassVar

Dot = tuple[int, int]
"""A part of a cell, counted from the left and from the bottom."""


def _at(glyphs: str, height: float) -> str:
    return glyphs[max(0, min(len(glyphs) - 1, int(height * len(glyphs))))]


class Strokes:
    """Lines in braille, and areas in blocks."""

    ACROSS: ClassVar[int] = 2
    UP: ClassVar[int] = 4
    SAMPLES: ClassVar[dict[str, str]] = {
        "line": "⠒⠒",
        "heavy": "⠶⠶",
        "dots": "⠂⠂",
        "points": "⠶",
        "picked": "■",
        "bars": "█",
        "band": "░",
        "rule": "╌",
        "marker": "┊",
    }
    _BITS = ((0x40, 0x04, 0x02, 0x01), (0x80, 0x20, 0x10, 0x08))

    def line(self, dots: Collection[Dot], kind: str) -> str:
        return chr(0x2800 + sum(self._BITS[across][up] for across, up in dots))

    def point(self, height: float) -> str:
        return _at("⣤⣤⣤⠶⠶⠛⠛⠛", height)

    def rule(self, height: float, column: int) -> str:
        """Empty between its dashes."""
        if abs(height - 0.5) < 0.01:
            return "╌"
        return "" if column % 2 else _at("⣀⠤⠒⠉", height)

    def area(self, low: float, high: float, kind: str) -> str:
        """Fonts have eighths that stand on a cell's floor, but only two blocks that hang from its top."""
        if low < 0.25:
            eighths = max(1, round(high * 8))
            return self.SAMPLES[kind] if eighths == 8 else " ▁▂▃▄▅▆▇"[eighths]
        if high >= 0.75:
            return "▀" if low < 0.7 else "▔"
        return "━"


class AsciiStrokes(Strokes):
    ACROSS, UP = 1, 3
    SAMPLES = {
        "line": "---",
        "heavy": "==",
        "dots": "~ ~",
        "points": "o",
        "picked": "#",
        "bars": "#",
        "band": ":",
        "rule": "- -",
        "marker": "|",
    }
    _LINES = {"line": ".-'", "heavy": '_="', "dots": ",~`"}

    def line(self, dots: Collection[Dot], kind: str) -> str:
        ups = sorted(up for _, up in dots)
        if len(ups) == 1:
            return self._LINES[kind][ups[0]]
        return ";" if ups[-1] == 1 else "!" if ups[0] == 1 else "|"

    def point(self, height: float) -> str:
        return _at(".o*", height)

    def rule(self, height: float, column: int) -> str:
        return "" if column % 2 else _at("_-'", height)

    def area(self, low: float, high: float, kind: str) -> str:
        lower, upper = ".'" if kind == "band" else 'o"'
        if low < 0.3:
            return self.SAMPLES[kind] if high > 0.7 else lower if high > 0.3 else "_"
        return "-" if high <= 0.7 else upper if low < 0.7 else "`"


FINE, ASCII = Strokes(), AsciiStrokes()
