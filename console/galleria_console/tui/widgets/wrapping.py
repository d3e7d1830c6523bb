"""Text broken into lines, by the cells that it takes on the screen."""

from functools import lru_cache

from rich.console import Console
from rich.text import Text

_CONSOLE = Console()


@lru_cache(maxsize=1024)
def wrapped(text: str, width: int) -> tuple[str, ...]:
    return tuple(line.plain.rstrip() for line in Text(text).wrap(_CONSOLE, max(width, 10)))


def paragraph(text: str, width: int, style: str = "", bullet: str = "") -> list[Text]:
    lines = wrapped(text, width - len(bullet))
    return [Text((" " * len(bullet) if place else bullet) + line, style) for place, line in enumerate(lines)]
