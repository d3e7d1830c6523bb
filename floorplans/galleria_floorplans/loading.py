"""Finding a plan, by path or bundled name, and reading it however it was saved."""

import os
import re
from pathlib import Path

from galleria_floorplans.encoding import guess_code_page, is_damaged_utf8, marked_encoding
from galleria_floorplans.errors import GalleriaError
from galleria_floorplans.parsing.report import show
from galleria_floorplans.parsing.whole import read_plan
from galleria_floorplans.plan import Plan

MOST_BYTES = 2_000_000
_BUNDLED = Path(__file__).parent / "bundled"


def load_plan(name_or_path: str | Path) -> Plan:
    """From a TOML file or a bundled name. A GalleriaError lists every mistake, with its line and remedy."""
    text, _ = _read_text(name_or_path)
    return parse_plan(text, str(name_or_path))


def parse_plan(text: str, name: str = "the plan") -> Plan:
    """From TOML text, such as a plan's own `source`. Messages call it `name`."""
    return read_plan(text, name)[0]


def check_plan(name_or_path: str | Path) -> tuple[Plan, list[str]]:
    """As `load_plan`, with notes on what is allowed but may not be meant."""
    text, notes = _read_text(name_or_path)
    plan, report = read_plan(text, str(name_or_path))
    return plan, notes + report.warnings()


def bundled_plans() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_BUNDLED.glob("*.toml"))}


def _read_text(name_or_path: str | Path) -> tuple[str, list[str]]:
    path = Path(name_or_path)
    try:
        if not path.is_file():
            path = bundled_plans().get(str(name_or_path).lower(), path)
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise GalleriaError(f"{name_or_path}: {error.strerror}. {_where_else(path)}") from None
    if len(content) > MOST_BYTES:
        raise GalleriaError(f"{path} is larger than the limit of {MOST_BYTES // 10**6} MB. Is it a plan?")
    return _decode(content, str(path))


def _where_else(path: Path) -> str:
    # Notepad adds .txt to a name unless told otherwise, and Windows then hides it.
    for other in (f"{path}.txt", f"{path}.toml", path / "plan.toml"):
        if os.path.isfile(other):  # noqa: PTH113 - unlike Path.is_file, it never raises.
            return f"Did you mean {other}?"
    names = ", ".join(bundled_plans())
    return f"Name a plan's TOML file or a bundled plan ({names}), or start one with `galleria plan init`."


def _decode(content: bytes, name: str) -> tuple[str, list[str]]:
    marked = marked_encoding(content[:512])
    if content.startswith(b"{\\rtf") or (not marked and b"\0" in content):
        raise GalleriaError(
            f"{name} is not plain text. A plan is a TOML file: save it as plain text, in UTF-8."
        )
    try:
        return content.decode(marked or "utf-8"), []
    except UnicodeDecodeError as error:
        if marked or is_damaged_utf8(content):
            line = content[: error.start].count(b"\n") + 1
            raise GalleriaError(
                f"{name}, line {line}: the text is damaged. Retype it, and save as UTF-8."
            ) from None
    zone = re.search(rb"timezone\s*=\s*[\"']([\w/]+)", content)
    foreign = b"\n".join(line for line in content.splitlines() if not line.isascii())
    page, _ = guess_code_page(foreign, zone[1].decode() if zone else "")
    example = show(foreign.decode(page).split("\n")[0])
    note = f"{name}: not UTF-8, so read as {page}, giving {example}. If that is wrong, save it as UTF-8."
    return content.decode(page), [note]
