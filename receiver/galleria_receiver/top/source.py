"""What `top` shows: the running receiver's view, or else that of a scan of its own."""

from dataclasses import dataclass
from pathlib import Path

from galleria_receiver.config import Config, Learnt
from galleria_receiver.radio.listener import Listener
from galleria_receiver.radio.scanner import Scanner
from galleria_receiver.radio.tracks import BeaconView
from galleria_receiver.settings import Settings
from galleria_receiver.status import RadioStatus, Status, read_status


@dataclass(frozen=True)
class View:
    radio: RadioStatus
    beacons: list[BeaconView]
    running: Status | None


class Source:
    def __init__(self, config: Config, state: Path, settings: Settings) -> None:
        self._adapter = config.adapter
        self._state = state
        self._settings = settings
        self._beacon_uuids = Learnt(state).beacon_uuids
        self._own: tuple[Listener, Scanner] | None = None

    async def read(self) -> View:
        if running := await read_status(self._state):
            await self.close()
            return View(running["health"], running["beacons"], running)
        if self._own is None:
            listener = Listener(self._beacon_uuids)
            self._own = listener, Scanner(listener, self._adapter, self._settings)
            self._own[1].start()
        listener, scanner = self._own
        listener.cut()  # Nothing is sent, so the readings due would only pile up.
        return View(scanner.status(), listener.beacons(), None)

    async def close(self) -> None:
        if self._own:
            scanner, self._own = self._own[1], None
            await scanner.close()
