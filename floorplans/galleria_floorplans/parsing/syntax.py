"""TOML, with its errors put in a way that someone who has never heard of it can act on."""

import re
import tomllib
from typing import Any

from galleria_floorplans.errors import GalleriaError
from galleria_floorplans.parsing.report import show

# The first whose pattern is found, in the parser's message or on the offending line, gives the remedy.
_REMEDIES = (
    (r"twice|Cannot overwrite", "This is already set further up. Keep one of the two."),
    (r"[“”„‘’]", 'Use straight quotation marks ("), not the curly ones of a word processor.'),
    (r"[\xa0\u200b\u202f\u3000]", "The line holds a special space. Type it again."),
    (r"=\s*\d+,\d+\s*(#|$)", "Write a number with a point and no other separator, as in 2.5 or 1200."),
    (r"\\", "Put text that holds a backslash between single quotation marks."),
    (r"\n\s*\[rooms\.[^\"']*[^\w\"'.\]-].*\]", 'Put quotation marks around such an id: [rooms."sala 1"].'),
    (r"Unclosed array", "Look here and just above for a missing comma or ]."),
    (r"[=\[,]\s*\d\d?:\d\d", 'Put times in quotation marks: "09:00".'),
    (r"Invalid value", 'Put text in quotation marks, as in name = "Great Hall".'),
    (r"Illegal character|Unterminated|Expected \"'", "A quotation mark is not closed."),
    (r"", "A line is either key = value, a [table], or a # comment."),
)


def read_toml(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, ValueError) as error:
        lines = text.rstrip("\n").split("\n")
        found = re.search(r"at line (\d+)", str(error))
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line, problem = lines[number - 1].strip()[:200], str(error).partition(" (at ")[0][:100]
        remedy = next(remedy for sign, remedy in _REMEDIES if re.search(sign, f"{problem}\n{line}", re.ASCII))
        raise GalleriaError(
            f"{name}, line {number}: cannot read {show(line)} as TOML ({problem}). {remedy}"
        ) from None
    except RecursionError:
        raise GalleriaError(
            f"{name}: brackets are nested too deeply. A plan needs no more than two."
        ) from None
