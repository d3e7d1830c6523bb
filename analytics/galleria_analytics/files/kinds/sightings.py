"""Scanners' logs: a row a reading, or a column a receiver."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from galleria_analytics.arrays import Progress, joined, no_progress
from galleria_analytics.files.account import Account, accounting
from galleria_analytics.files.beacons import BeaconNames, identity, is_uuid
from galleria_analytics.files.cells import parse_level
from galleria_analytics.files.columns import Column, Kind, Pick, constant
from galleria_analytics.files.content import is_number
from galleria_analytics.files.kinds.levels import true_levels
from galleria_analytics.files.kinds.namings import BEACON, TIME
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.mistakes import CellError
from galleria_analytics.files.names import Naming, meanings_of, unknown_words
from galleria_analytics.files.reading import Paths, read_table
from galleria_analytics.files.time_picks import pick_time
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.records import Sightings
from galleria_floorplans import Plan

_RECEIVER = Naming(
    "receiver:7, sensor:4, room:2, origin:2", "receiver, sensor, mac, address, id, number, name, device"
)
_RSSI = Naming("rssi:6, signal:4, value:1", "rssi, signal, value, beacon, date")
_RSSI_WORDS = re.compile(r"(?i)rssi?|dbm?|signal|segnale|pegel|se[nñ]al")


def _match(matching: Matching) -> None:
    pick_time(matching, "time")
    known = _receiver_spelling(matching.plan)
    if not (matching.is_settled("receiver") and matching.is_settled("rssi")):
        _match_wide(matching, known)
    if not matching.layout.parts:
        matching.by_name("rssi")
        matching.by_content("rssi", _holds_levels(matching))
        # The plan's own names are surer than any header.
        named = filter(matching.holds(known), matching.free())
        scores = {at: 1 + _RECEIVER.score(matching.header.cells[at]) for at in named}
        if not matching.is_settled("receiver") and (best := matching.best("receiver", scores)) is not None:
            matching.picks["receiver"] = Pick((best,), "name" if scores[best] > 1 else "content")
        matching.by_name("receiver")
    _refuse_percent(matching)
    _match_beacon(matching)
    if not matching.layout.has("receiver") and (name := known(matching.stem)):
        matching.picks["receiver"] = constant(name)
    matching.hints["receiver"] = "If one receiver heard it all, give --column receiver=@NAME."
    matching.hints["beacon"] = "If it is all of one beacon, give --column beacon=@NAME."


def _refuse_percent(matching: Matching) -> None:
    """Each maker has its own scale, and read as dBm the strongest signal would be the weakest."""
    layout = matching.layout
    picks = [picks["rssi"] for picks in (layout.picks, *layout.parts.values()) if "rssi" in picks]
    signals = [at for at in matching.free() if meanings_of(layout.header[at]) & {"rssi", "signal"}]
    for position in [at for pick in picks for at in pick.positions] if picks else signals:
        is_share = re.search(r"(?i)%|percent|prozent|pourcent|porcent|\bpct\b", layout.header[position])
        if is_share and not any(cell.startswith("-") for cell in matching.sample(position)):
            remedy = "Export the signal strength in dBm, often called RSSI."
            raise matching.error(
                f"{matching.titles([position])} is in percent, which cannot be used. {remedy}"
            )


def _match_wide(matching: Matching, known: Callable[[str], str | None]) -> None:
    header, levels = matching.header.cells, _holds_levels(matching)
    stated = matching.picks.get("rssi")
    free = [*matching.free(), *(stated.positions if stated else ())]
    labels = {at: _RSSI_WORDS.sub("", header[at]).strip(" _-.:()[]") for at in sorted(free)}
    ours = {
        at: known(header[at]) or known(label) or known(label.rpartition(".")[2])
        for at, label in labels.items()
    }
    if not any(ours.values()) or (stated and stated.how == "given"):
        return
    matching.picks.pop("rssi", None)
    matching.layout.part_column = "receiver"
    for position, label in labels.items():
        is_other = unknown_words(label) and meanings_of(label) <= {"receiver", "sensor"}
        if name := ours[position] or (label if is_other and levels(position) else None):
            if name in matching.layout.parts:
                raise matching.error(f"two columns are of the receiver {name}. Delete one.")
            matching.layout.parts[name] = {"rssi": Pick((position,), "name")}


def _match_beacon(matching: Matching) -> None:
    """An iBeacon may come in three columns, and is then named as the receivers name it."""
    uuid, major, minor, mac = (
        next(iter(matching.scores(Naming(f"{part}:1", "beacon, device, id, address"), lambda _: True)), None)
        for part in ("uuid", "major", "minor", "mac")
    )
    stated = matching.picks.get("beacon")
    if stated:
        uuid, mac = next(iter(stated.positions), None), None
    if major is not None and minor is not None:
        if uuid is not None and matching.holds(is_uuid)(uuid):
            matching.picks["beacon"] = Pick(
                (uuid, major, minor, *([] if mac is None else [mac])), "name", _ibeacon
            )
        elif not stated and mac is None and not matching.is_settled("beacon"):
            matching.picks["beacon"] = Pick((major, minor), "name", "{}:{}".format)
    matching.by_name("beacon")
    matching.by_content("beacon", matching.holds(lambda cell: not is_number(cell) or len(cell) == 12))
    matching.by_content("beacon", matching.holds(str.isdecimal, 1))
    if matching.layout.parts and not matching.layout.has("beacon"):
        matching.picks["beacon"] = constant(matching.stem)


def _ibeacon(uuid: str, major: str, minor: str, address: str = "") -> str:
    parts = [part.strip().removesuffix(".0") for part in (uuid, major, minor)]
    return ":".join(parts) if all(parts) else address or uuid


def _holds_levels(matching: Matching) -> Callable[[int], bool]:
    def level(cell: str) -> float:
        try:
            return parse_level(cell)
        except CellError:
            return 1.0

    def test(position: int) -> bool:
        levels = np.array(list(map(level, matching.sample(position))))
        return bool((levels <= -20).any() and (np.isnan(levels) | (levels < 0)).mean() > 0.9)

    return test


def _receiver_spelling(plan: Plan) -> Callable[[str], str | None]:
    """Gives the plan's name for a receiver, whatever its case or the spelling of its MAC address."""
    keys = {name: identity(name).casefold() for name in plan.receivers}
    uses = Counter(keys.values())
    spellings = {key: name for name, key in keys.items() if uses[key] == 1}
    return lambda name: name if name in keys else spellings.get(identity(name.strip()).casefold())


SIGHTINGS = Kind(
    "sightings",
    (
        Column("time", "time", naming=TIME),
        Column("beacon", "text", naming=BEACON),
        Column("receiver", "text", naming=_RECEIVER),
        Column("rssi", "level", naming=_RSSI),
    ),
    _match,
)


def read_sightings(
    paths: Paths,
    plan: Plan,
    dates: DateRules = NO_RULES,
    progress: Progress = no_progress,
    account: Account | None = None,
) -> Sightings:
    """Receivers take the plan's spelling, whatever their case. Those that it does not name are kept."""
    with accounting(account, dates, SIGHTINGS) as account:
        table = read_table(paths, SIGHTINGS, plan, dates, progress, account)
        known = _receiver_spelling(plan)
        beacon, beacons = table.coded("beacon", (dates.beacons or BeaconNames()).spell)
        receiver, receivers = table.coded("receiver", lambda name: known(name) or name)
        spelled = {name for sheet in table.sheets for name in sheet.texts["beacon"][1]}
        if len(spelled) > len(beacons):
            account.say("Spellings of one MAC address or UUID were taken for one beacon.")
        rssi = joined([true_levels(sheet, account) for sheet in table.sheets], np.float32)
    sightings = Sightings(table.numbers("time"), beacon, receiver, rssi, beacons, receivers)
    return sightings.select(~np.isnan(rssi)) if np.isnan(rssi).any() else sightings
