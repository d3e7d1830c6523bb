"""Keeps a spreadsheet from running exported text as a formula, in a way that the reader can undo."""

import re

# Text that already begins with apostrophes before such a sign gets one more, so that `unguard` is exact.
_RISKY = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def guard(text: str) -> str:
    return f"'{text}" if _RISKY.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text
