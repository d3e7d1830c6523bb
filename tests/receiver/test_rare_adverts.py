"""Minutes of rare adverts at the default timings, on a clock that the test steps."""

from types import SimpleNamespace

import pytest

from galleria_receiver.radio import listener as listener_module
from galleria_receiver.radio import scanner as scanner_module
from galleria_receiver.radio.listener import Listener
from galleria_receiver.radio.scanner import Scanner
from galleria_receiver.settings import Settings
from tests.receiver.air import ibeacon, name
from tests.receiver.rig import PLAN
from tests.support.collector import running_collector, until


@pytest.mark.parametrize("period", [10, 30])
async def test_they_cause_a_warning_but_no_exit_hop_or_deafness(tmp_path, air, monkeypatch, period):
    async with running_collector(tmp_path, PLAN) as museum:
        for module in (listener_module, scanner_module):
            monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=museum.clock.now))
        listener = Listener()
        scanner = Scanner(listener, "", Settings())
        scanner.start()
        counts, deaf = [], []

        async def advertise():
            # An advert that falls in a restart is lost, as on the air, so it is repeated.
            await air.emit(ibeacon(1, -58))
            return listener.latest and listener.latest[-1] == museum.now

        try:
            for second in range(0, 240, 5):
                if second % period == 0:
                    await until(advertise)
                await museum.step(5)
                deaf.append(scanner.deaf)
                await museum.post_packet("H", listener.cut()[0], health=scanner.status())
                # The room next door hears it faintly, and in other packets.
                faint = [[name(1), -84, museum.now - 1]] if second % period == 5 else []
                for receiver, sightings in (("G", faint), ("V", []), ("D", [])):
                    await museum.post_packet(receiver, sightings)
                await museum.step()
                rooms = (await museum.get("/v1/occupancy"))["rooms"]
                counts.append({room: figures["beacons"] for room, figures in rooms.items()})
            assert scanner.status()["low_rate"]
        finally:
            await scanner.close()
    assert not any(deaf)
    inside = {"hall": 1, "gallery": 0, "vault": 0}
    entered = counts.index(inside)
    assert entered * 5 <= 2 * period + 20
    assert all(count == inside for count in counts[entered:])
