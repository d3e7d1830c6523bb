"""From TOML to a Plan."""

import tomllib
from datetime import time
from pathlib import Path

from galleria_floorplans.plan import Plan, Room
from galleria_floorplans.tickets import Tickets


def load_plan(name_or_path: str | Path) -> Plan:
    bundled = Path(__file__).parent / "bundled" / f"{name_or_path}.toml"
    if str(name_or_path).isalpha() and bundled.is_file():
        name_or_path = bundled
    return parse_plan(Path(name_or_path).read_text(encoding="utf-8"))


def parse_plan(text: str) -> Plan:
    raw = tomllib.loads(text)
    raw.pop("format", None)
    rooms = tuple(
        Room(**{"id": key, "name": key, **room, "receivers": tuple(room.get("receivers", ()))})
        for key, room in raw.pop("rooms").items()
    )
    if tickets := raw.get("tickets"):
        raw["tickets"] = Tickets(**{**tickets, "slots": tuple(map(time.fromisoformat, tickets["slots"]))})
    for key in ("doors", "one_way"):
        raw[key] = tuple(map(tuple, raw.get(key, ())))
    for key in raw.keys() & {"outside", "beacon_uuids", "party_sizes"}:
        raw[key] = tuple(raw[key])
    return Plan(rooms=rooms, source=text, **raw)
