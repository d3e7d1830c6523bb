"""Keeps a spreadsheet from running exported text as a formula, in a way that the reader can undo.

An apostrophe goes wherever a formula could begin: at the start, and after a semicolon, tab or line break, at
which a spreadsheet may cut the cell whatever its quotes. Text with an apostrophe there already gets one more.
"""

import re

_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"""(?=['"\s]*[=+\-@＝＋－＠])"""
# Spaces at either end would be trimmed on reading, so they are marked in the same way.
_PADDED = r"(?='*\s|.*\s\Z)"
_RISKS = re.compile(f"{_START}{_FORMULA}|^{_PADDED}", re.DOTALL)
_GUARDS = re.compile(f"{_START}'{_FORMULA}|^'{_PADDED}", re.DOTALL)


def guard(text: str) -> str:
    return _RISKS.sub("'", text)


def unguard(cell: str) -> str:
    """The text that `guard` was given; any other cell is trimmed."""
    if "'" not in cell:
        return cell.strip()
    return _GUARDS.sub("", cell if cell.startswith("'") else cell.strip())
