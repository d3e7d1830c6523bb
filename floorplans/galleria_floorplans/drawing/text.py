"""Names measured and wrapped in terminal cells, of which a Chinese or Japanese character takes two."""

import unicodedata


def to_cells(text: str) -> list[str]:
    """One entry a cell: an accent joins its letter, and a wide character is followed by an empty entry."""
    cells: list[str] = []
    for sign in text:
        if unicodedata.category(sign) in ("Mn", "Me", "Cf"):
            if cells:
                cells[-1 if cells[-1] else -2] += sign
        else:
            cells += [sign, ""] if unicodedata.east_asian_width(sign) in "WF" else [sign]
    return cells


def cell_width(text: str) -> int:
    return len(text) if text.isascii() else len(to_cells(text))


def shorten(text: str, width: int) -> str:
    cells = to_cells(text)
    if len(cells) <= width:
        return text
    if width < 1:
        return ""
    cut = width - 1 if cells[width - 1] else width - 2
    return "".join(cells[:cut]).rstrip() + "…"


def in_two(name: str) -> list[str]:
    """The name on the two lines that make it narrowest, broken after a space, hyphen or underscore."""
    breaks = [at + 1 for at, sign in enumerate(name[:-1]) if sign in " -_/" or cell_width(sign) == 2]
    ways = [[name], *([name[:at].rstrip(), name[at:].lstrip()] for at in reversed(breaks))]
    return min(ways, key=lambda lines: max(map(cell_width, lines)))


def fit_name(name: str, width: int, height: int) -> list[str]:
    """At most two lines that fit the space, cut short with … only if they must be."""
    if height < 1:
        return []
    lines = in_two(name) if cell_width(name) > width and height > 1 else [name]
    return [shorten(line, width) for line in lines]
