"""From the bytes of a body to its fields, within the limits on size and depth."""

import contextlib
import json
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from galleria_collector.errors import ApiError
from galleria_collector.ingest.extras import FAR
from galleria_receiver.packet import MAX_ID_LENGTH, MAX_NESTING, MAX_SIGHTINGS

# Bluetooth stacks report a missing reading as -127, 0 or 127.
WEAKEST, STRONGEST = -127.0, 0.0
_QUICK_BYTES = 1 << 17
"""Pydantic lists every mistake, which in a larger body of junk would take long."""
_MOST_BRACKETS = 4 * MAX_SIGHTINGS


class PacketBody(BaseModel):
    """A packet as a healthy receiver sends it."""

    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)

    id: str = Field(min_length=1, max_length=MAX_ID_LENGTH, description="Never used again by this receiver")
    sent: float = Field(gt=-FAR, lt=FAR, description="Unix seconds on the receiver's clock, at this attempt")
    sightings: list[tuple[str, Annotated[float, Field(gt=WEAKEST, lt=STRONGEST)], float]] = Field(
        max_length=MAX_SIGHTINGS, fail_fast=True, description="Beacon, RSSI in dBm, time on the same clock"
    )
    health: dict[str, bool | float | str | None] | None = Field(None, max_length=64)
    batteries: dict[str, float] | None = Field(None, description="Millivolts by beacon")
    battery_percent: dict[str, float] | None = Field(None, description="By beacon, from 1 to 100")
    times_unknown: bool = False
    probe: bool = False


def open_envelope(body: bytes) -> tuple[dict[str, Any], bool]:
    """The fields, with every number a float, and whether each sighting is known to be of the right form.

    Nearly every packet is well formed, and pydantic checks those several times as fast as Python could.
    """
    if len(body) > _MOST_BRACKETS and body.count(b"[") + body.count(b"{") > _MOST_BRACKETS:
        raise _too_many()
    if len(body) <= _QUICK_BYTES:
        with contextlib.suppress(ValidationError):
            return vars(PacketBody.model_validate_json(body)), True
    return _leniently(body), False


def _leniently(body: bytes) -> dict[str, Any]:
    try:
        # As floats, numbers of any length parse quickly, and one type check covers them all.
        said = json.loads(body, parse_int=float, parse_constant=lambda name: None)
    except RecursionError:
        raise _too_deep() from None
    except ValueError:
        raise ApiError(400, "The packet is not JSON in UTF-8.") from None
    if not isinstance(said, dict):
        raise ApiError(400, "A packet is a JSON object with id, sent and sightings.")
    if not (isinstance(said.get("id"), str) and 0 < len(said["id"]) <= MAX_ID_LENGTH):
        raise ApiError(400, f"A packet's id must be text of 1 to {MAX_ID_LENGTH} characters.")
    if not (type(said.get("sent")) is float and abs(said["sent"]) < FAR):
        raise ApiError(400, "A packet's sent must be a time in Unix seconds.")
    if not isinstance(said.get("sightings"), list):
        raise ApiError(400, "A packet's sightings must be a list, which may be empty.")
    if len(said["sightings"]) > MAX_SIGHTINGS:
        raise _too_many()
    check_nesting([value for key, value in said.items() if key != "sightings"], 2)
    return said


def check_nesting(values: list[Any], depth: int) -> None:
    """`values` lie at that depth of the packet, whose outer object is at depth 1."""
    while containers := [value for value in values if isinstance(value, list | dict)]:
        if depth > MAX_NESTING:
            raise _too_deep()
        values = [item for box in containers for item in (box.values() if isinstance(box, dict) else box)]
        depth += 1


def _too_deep() -> ApiError:
    return ApiError(400, f"A packet may be nested at most {MAX_NESTING} deep.")


def _too_many() -> ApiError:
    return ApiError(413, f"A packet may hold at most {MAX_SIGHTINGS:,} sightings. Split it.")
