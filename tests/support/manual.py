"""The manual's pages, and the files and commands in them."""

import re
import textwrap
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
_BLOCK = re.compile(r"(<!-- not run: .*-->\n)?^ *```(\w+) ?(\S*)\n((?s:.*?))^ *```", re.MULTILINE)


def steps(page):
    """In order: (a file's name, its text) and (None, commands). A block marked `not run` is left out."""
    for not_run, language, name, text in _BLOCK.findall((DOCS / page).read_text(encoding="utf-8")):
        if name or (language == "sh" and not not_run):
            yield name or None, textwrap.dedent(text)
