"""JSON lines as a table: each key is a column, and a list of objects gives a row for each."""

import json
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from galleria_analytics.files.header import MOST_COLUMNS, Header
from galleria_analytics.files.rows import BATCH, Grid, in_batches
from galleria_floorplans import GalleriaError, Plan

_DEEPEST = 6
_MOST_DOCUMENT_CHARACTERS = 50_000_000
# Numbers stay as they were written, so that they read as they would from CSV.
_decode = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str).decode

Record = dict[str, str]


def is_json(start: str) -> bool:
    return "".join(start.split()).startswith(('{"', '[{"'))


def json_grid(name: str, text: Iterator[str], plan: Plan) -> Grid:
    records = _records(name, text)
    top = list(islice(records, BATCH))
    keys = list(dict.fromkeys(key for _, record in top for key in record))
    # Where each receiver has a key, one of them may hear nothing until far down the file.
    for key in keys[:MOST_COLUMNS]:
        parent, dot, last = key.rpartition(".")
        if last in plan.receivers:
            keys = list(dict.fromkeys([*keys, *(parent + dot + receiver for receiver in plan.receivers)]))
    rows = ((line, [record.get(key, "") for key in keys]) for line, record in chain(top, records))
    return Grid(name, Header(0, keys, (0, len(keys))), in_batches(rows))


def _records(name: str, text: Iterator[str]) -> Iterator[tuple[int, Record]]:
    has_begun = False
    for number, line in enumerate(text, 1):
        if not line.strip():
            continue
        try:
            try:
                value = _decode(line.strip().removesuffix(","))
            except ValueError:
                if has_begun:
                    raise
                value = _decode(_whole(line, text))
            if not isinstance(value, dict | list):
                raise ValueError(value)
        except (ValueError, RecursionError):
            remedy = "Give one whole object on each line, or delete the line."
            raise GalleriaError(f"{name}, line {number}: this is not a JSON object. {remedy}") from None
        has_begun = True
        for item in _with_gateway(value) if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                yield from ((number, record) for record in _flat(item, "", 0))


def _with_gateway(items: list[Any]) -> list[Any]:
    """Some gateways list themselves first, and then the beacons that they heard."""
    named, gateway = [], {}
    for item in (item for item in items if isinstance(item, dict)):
        if item.get("type") in ("Gateway", "gateway") and "mac" in item and "rssi" not in item:
            gateway = {"gateway": item["mac"]}
        else:
            named.append(gateway | item)
    return named


def _whole(first: str, rest: Iterator[str]) -> str:
    """One document, laid out over many lines."""
    lines, size = [first], 0
    for line in rest:
        if (size := size + len(line)) > _MOST_DOCUMENT_CHARACTERS:
            raise ValueError(size)
        lines.append(line)
    return "".join(lines)


def _flat(item: dict[str, Any], prefix: str, depth: int) -> list[Record]:
    """Only the first list of objects gives rows, so that their number stays within the line's length."""
    shared: Record = {}
    rows: list[Record] = []
    for key, value in item.items():
        if isinstance(value, str):
            shared[prefix + key] = value if value.isascii() else value.encode(errors="replace").decode()
        elif isinstance(value, dict | list):
            inner = [value] if isinstance(value, dict) else [each for each in value if isinstance(each, dict)]
            path = f"{prefix}{key}." if isinstance(value, dict) else prefix
            found = [row for each in inner if depth < _DEEPEST for row in _flat(each, path, depth + 1)]
            if len(found) == 1:
                shared |= found[0]
            else:
                rows = rows or found
        else:
            shared[prefix + key] = "" if value is None else str(value).lower()
    return [shared | row for row in rows] or [shared]
