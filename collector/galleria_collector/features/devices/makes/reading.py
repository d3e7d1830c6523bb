"""Tells a message's make by its content."""

import json
from collections.abc import Callable, Sequence

from galleria_collector.features.devices.makes import (
    axis,
    espresense,
    ingics,
    minew,
    openmqtt,
    plain,
    ruuvi,
    xovis,
)
from galleria_collector.features.devices.makes.report import CounterReport, Report, Unreadable
from galleria_floorplans.language import to_tr
from galleria_receiver.packet import MAX_BODY_BYTES, MAX_SIGHTINGS

_JSON = json.JSONDecoder(strict=False)

Reader = Callable[[object], Report | None]
"""Gives None for a message of another make."""

# OpenMQTTGateway comes before ESPresense, which takes anything with an id and a level.
ANY_MAKE: Sequence[Reader] = (
    xovis.read,
    axis.read,
    ruuvi.read,
    ingics.read,
    plain.read,
    minew.read,
    openmqtt.read,
    espresense.read,
)


def read_message(body: bytes, readers: Sequence[Reader] = ANY_MAKE) -> Report:
    said = _opened(body)
    for reader in readers:
        if (report := reader(said)) is not None:
            rows = report.intervals if isinstance(report, CounterReport) else report.sightings
            if len(rows) > MAX_SIGHTINGS:
                raise Unreadable(
                    to_tr("A message may hold at most {most:,} sightings or counts. Split it."),
                    most=MAX_SIGHTINGS,
                )
            return report
    raise Unreadable(to_tr("The body is in no format that Galleria knows. Check the device's data format."))


def _opened(body: bytes) -> object:
    """JSON, or text for the makes that send lines or a single word."""
    if len(body) > MAX_BODY_BYTES:
        raise Unreadable(to_tr("The body may be at most {most:,} bytes."), most=MAX_BODY_BYTES)
    # A stranger's name that is cut in the middle of a letter must not sink the beacons beside it.
    text = body.decode(json.detect_encoding(body), errors="replace").strip("\ufeff\0 \t\r\n")
    if not text:
        raise Unreadable(to_tr("The body is empty."))
    if not text.startswith(("{", "[")):
        return text
    try:
        return _JSON.decode(text)
    except json.JSONDecodeError as error:
        message = to_tr(
            "The body is broken JSON at line {line}, column {column}. It may have been cut short."
        )
        raise Unreadable(message, line=error.lineno, column=error.colno) from None
    except (ValueError, RecursionError):
        raise Unreadable(to_tr("The body is nested too deep, or holds an endless number.")) from None
