"""Words of any script in the letters a to z, for ASCII mode."""

import re
from collections import Counter
from dataclasses import replace

from anyascii import anyascii

from galleria_floorplans import Plan
from galleria_floorplans.language import current_language

# Italians who have no accents write "e'" for "è", since "e" is another word.
_ACCENT_AT_THE_END = re.compile(r"[àèéìòù](?![\w'’])", re.IGNORECASE)
# anyascii goes letter by letter, and would write "Aithoysa".
_GREEK_U = re.compile("(?<=[οΟ])[υύΥ]")


def spelled_letters(text: str) -> list[str]:
    """One piece for each character. Signs stay as they are."""
    pieces = [anyascii(each) if each.isalpha() else each for each in text]
    for found in _GREEK_U.finditer(text):
        pieces[found.start()] = "U" if found[0].isupper() else "u"
    if current_language() == "it":
        for found in _ACCENT_AT_THE_END.finditer(text):
            pieces[found.start()] += "'"
    return pieces


def with_plain_names(plan: Plan) -> Plan:
    """Names are spelled out before screens measure them. Those that then read alike are numbered."""
    plain = {room.name: "".join(spelled_letters(room.name)) for room in plan.rooms}
    alike, numbered = Counter(plain.values()), Counter[str]()
    for name, spelled in plain.items():
        if alike[spelled] > 1:
            numbered[spelled] += 1
            plain[name] = f"{spelled} ({numbered[spelled]})"
    rooms = tuple(replace(room, name=plain[room.name]) for room in plan.rooms)
    return replace(plan, name="".join(spelled_letters(plan.name)), rooms=rooms)
