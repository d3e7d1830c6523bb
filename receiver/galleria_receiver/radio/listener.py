"""Gathers adverts into one sighting per beacon and packet. Of other devices it keeps only a count."""

import threading
import time
from collections import deque
from dataclasses import dataclass

from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData

from galleria_receiver.packet import Sighting, beacon_families, is_ours
from galleria_receiver.radio.adverts import BlueZProperties, parse_advert
from galleria_receiver.radio.tracks import BeaconView, Track

MAX_BEACONS = 4_000
FORGET_SECONDS = 120.0
_RATE_SECONDS = 10.0
_UNCLAIMED_BATTERIES = 64


@dataclass(slots=True)
class _Device:
    """An address that has sent one of the museum's identities."""

    beacons: list[str]
    properties: BlueZProperties
    heard: float


class Listener:
    """`hear` runs in the scanner's thread and the rest in others. Moments are `time.monotonic()`."""

    def __init__(self, beacon_uuids: tuple[str, ...] | None = None) -> None:
        self._lock = threading.Lock()
        self._families = beacon_families(beacon_uuids or ())
        self._tracks: dict[str, Track] = {}
        self._devices: dict[str, _Device] = {}
        self._batteries_due: dict[str, int] = {}
        self._unclaimed_batteries: dict[str, int] = {}
        self._counts = deque([(time.monotonic(), 0)])
        self.latest: deque[float] = deque(maxlen=6)
        """When the last few adverts of any device arrived."""
        self.adverts = 0
        self.bad_readings = 0

    def restrict(self, beacon_uuids: tuple[str, ...]) -> None:
        with self._lock:
            self._families = beacon_families(beacon_uuids)
            self._keep([beacon for beacon in self._tracks if is_ours(beacon, self._families)])

    def follows(self, address: str) -> bool:
        return address in self._devices

    def hear(self, device: BLEDevice, data: AdvertisementData) -> None:
        advert = parse_advert(data.manufacturer_data, data.service_data)
        if not advert.whole and not _has_only_a_name(data):
            return
        # -127 stands for a missing RSSI; some controllers say 0 or 127 instead.
        if not -127 < data.rssi < 0:
            self.bad_readings += 1
            return
        now = time.monotonic()
        properties = data.platform_data[1]
        with self._lock:
            known = self._devices.get(device.address)
            if known and _is_repeated_callback(known.properties, properties):
                known.properties = properties
                return
            self.adverts += 1
            self.latest.append(now)
            if ours := [beacon for beacon in advert.beacons if self._record(beacon, now, data.rssi)]:
                if known or len(self._devices) < 2 * MAX_BEACONS:
                    known = self._devices[device.address] = _Device(ours, properties, now)
            elif known:
                known.properties = properties
            self._join_battery(device.address, known, advert.battery)

    def cut(self) -> tuple[list[Sighting], dict[str, int]]:
        """Each beacon heard since the last cut, once, and the batteries reported in that time."""
        with self._lock:
            sightings: list[Sighting] = [
                (beacon, *track.take()) for beacon, track in self._tracks.items() if track.due
            ]
            batteries, self._batteries_due = self._batteries_due, {}
            # When the table is full, beacons that have gone make room at once.
            kept_seconds = FORGET_SECONDS if len(self._tracks) < MAX_BEACONS else 0.0
            oldest = time.monotonic() - kept_seconds
            self._keep([beacon for beacon, track in self._tracks.items() if track.last_heard > oldest])
            self._devices = {address: kept for address, kept in self._devices.items() if kept.heard > oldest}
        return sightings, batteries

    def beacons(self) -> list[BeaconView]:
        with self._lock:
            now = time.monotonic()
            return [track.view(beacon, now) for beacon, track in self._tracks.items()]

    def adverts_per_second(self) -> float:
        """Of any device, over about the last ten seconds."""
        now = time.monotonic()
        with self._lock:
            while len(self._counts) > 1 and now - self._counts[1][0] >= _RATE_SECONDS:
                self._counts.popleft()
            then, count = self._counts[0]
            if now - self._counts[-1][0] >= 1:
                self._counts.append((now, self.adverts))
            return (self.adverts - count) / max(now - then, 1.0)

    def _record(self, beacon: str, now: float, rssi: int) -> bool:
        track = self._tracks.get(beacon)
        if track is None:
            if not is_ours(beacon, self._families) or len(self._tracks) >= MAX_BEACONS:
                return False
            track = self._tracks[beacon] = Track()
        track.add(now, rssi)
        return True

    def _join_battery(self, address: str, device: _Device | None, battery: int | None) -> None:
        """A battery frame names no beacon, and may come before the frame that does."""
        if device is None:
            if battery:
                self._unclaimed_batteries[address] = battery
                if len(self._unclaimed_batteries) > _UNCLAIMED_BATTERIES:
                    del self._unclaimed_batteries[next(iter(self._unclaimed_batteries))]
            return
        earlier = self._unclaimed_batteries.pop(address, None)
        if battery := battery or earlier:
            for beacon in device.beacons:
                if track := self._tracks.get(beacon):
                    track.battery = self._batteries_due[beacon] = battery

    def _keep(self, beacons: list[str]) -> None:
        self._tracks = {beacon: self._tracks[beacon] for beacon in beacons}


def _has_only_a_name(data: AdvertisementData) -> bool:
    return bool(data.local_name or data.service_uuids) and not (data.manufacturer_data or data.service_data)


def _is_repeated_callback(before: BlueZProperties, after: BlueZProperties) -> bool:
    """bleak also calls back, with the cached RSSI, when some property unrelated to adverts changes."""
    return (
        before.get("RSSI") == after.get("RSSI")
        and before.get("ManufacturerData") is after.get("ManufacturerData")
        and before.get("ServiceData") is after.get("ServiceData")
        and before != after
    )
