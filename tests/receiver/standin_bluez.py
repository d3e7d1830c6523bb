"""A stand-in for bluetoothd. It runs as a process of its own and takes orders as lines of JSON."""

import asyncio
import json
import os
import sys
from collections import Counter
from itertools import count

from dbus_fast import Message, MessageType, Variant, unpack_variants
from dbus_fast.aio import MessageBus

ADAPTER_PATH = "/org/bluez/hci0"
ADAPTER, DEVICE = "org.bluez.Adapter1", "org.bluez.Device1"
OBJECTS, PROPERTIES = "org.freedesktop.DBus.ObjectManager", "org.freedesktop.DBus.Properties"


class StandIn:
    def __init__(self, bus):
        self.bus = bus
        self.powered = self.plugged = True
        self.devices = {}
        self.sessions = set()
        self.calls = Counter()
        self.filters = {}
        self.faults = {}
        self.sent = 0
        self.repeating = None

    def adapter(self):
        return {
            "Address": Variant("s", "B8:27:EB:00:00:01"),
            "Powered": Variant("b", self.powered),
            "Discovering": Variant("b", bool(self.sessions)),
            "Roles": Variant("as", ["central", "peripheral"]),
        }

    def handle(self, message):
        if message.member == "NameOwnerChanged":
            self.sessions.discard(message.body[0])
        if message.message_type != MessageType.METHOD_CALL:
            return None
        self.calls[message.member] += 1
        if (faults := self.faults.get(message.member)) and (fault := faults.pop(0)) != "pass":
            return True if fault == "hang" else Message.new_error(message, fault, "as ordered")
        if message.member == "GetManagedObjects":
            objects = {path: {DEVICE: properties} for path, properties in self.devices.items()}
            objects |= {ADAPTER_PATH: {ADAPTER: self.adapter()}} if self.plugged else {}
            return Message.new_method_return(message, "a{oa{sa{sv}}}", [objects])
        if error := self.discover(message):
            return Message.new_error(message, f"org.bluez.Error.{error}", error)
        return Message.new_method_return(message)

    def discover(self, message):
        if not (self.powered and self.plugged):
            return "NotReady"
        if message.member == "SetDiscoveryFilter":
            self.filters = unpack_variants(message.body[0])
        elif message.member == "StartDiscovery":
            if message.sender in self.sessions:
                return "InProgress"
            self.sessions.add(message.sender)
        elif message.member == "StopDiscovery":
            if message.sender not in self.sessions:
                return "Failed"
            self.sessions.remove(message.sender)
        return None

    async def signal(self, path, interface, member, signature, body):
        self.bus.send(Message.new_signal(path, interface, member, signature, body))
        self.sent += 1
        if self.sent % 50 == 0:
            await self.round_trip()

    async def round_trip(self, member="GetId", *body):
        bus = "org.freedesktop.DBus"
        await self.bus.call(
            Message(bus, "/org/freedesktop/DBus", bus, member, signature="s" * len(body), body=[*body])
        )

    async def emit(self, adverts):
        for advert in adverts if self.sessions else ():
            path = f"{ADAPTER_PATH}/dev_{advert['address'].replace(':', '_')}"
            changed = _properties(advert)
            if path in self.devices:
                self.devices[path] |= changed
                await self.signal(path, PROPERTIES, "PropertiesChanged", "sa{sv}as", [DEVICE, changed, []])
                continue
            changed["Address"] = Variant("s", advert["address"])
            changed["Alias"] = Variant("s", advert["address"].replace(":", "-"))
            changed["Adapter"] = Variant("o", ADAPTER_PATH)
            if not advert.get("passing"):
                self.devices[path] = changed
            await self.signal("/", OBJECTS, "InterfacesAdded", "oa{sa{sv}}", [path, {DEVICE: changed}])

    async def repeat(self, adverts, every):
        """Replaces what is on the air; no adverts means silence."""

        async def keep_emitting():
            began = asyncio.get_running_loop().time()
            for round_ in count(1):
                await self.emit(adverts)
                await asyncio.sleep(began + round_ * every - asyncio.get_running_loop().time())

        if self.repeating:
            self.repeating.cancel()
        self.repeating = asyncio.create_task(keep_emitting()) if adverts else None

    async def power(self, on):
        self.powered = on
        self.sessions.clear()
        body = [ADAPTER, {"Powered": Variant("b", on)}, []]
        await self.signal(ADAPTER_PATH, PROPERTIES, "PropertiesChanged", "sa{sv}as", body)

    async def plug(self, on):
        self.plugged = on
        self.sessions.clear()
        self.devices.clear()
        if on:
            await self.signal(
                "/", OBJECTS, "InterfacesAdded", "oa{sa{sv}}", [ADAPTER_PATH, {ADAPTER: self.adapter()}]
            )
        else:
            await self.signal("/", OBJECTS, "InterfacesRemoved", "oas", [ADAPTER_PATH, [ADAPTER]])

    async def fail(self, method, faults):
        """The next calls of a method get these errors in turn; "hang" is no answer, and "pass" the usual."""
        self.faults[method] = faults

    async def facts(self):
        return {
            "calls": self.calls,
            "scanning": len(self.sessions),
            "filters": self.filters,
            "sent": self.sent,
        }


def _properties(advert):
    properties = {"RSSI": Variant("n", advert["rssi"])} if "rssi" in advert else {}
    for name, signature, kind in (("ManufacturerData", "a{qv}", int), ("ServiceData", "a{sv}", str)):
        if name in advert:
            payloads = {kind(key): Variant("ay", bytes.fromhex(text)) for key, text in advert[name].items()}
            properties[name] = Variant(signature, payloads)
    return properties | ({"Trusted": Variant("b", advert["Trusted"])} if "Trusted" in advert else {})


async def main(address):
    standin = StandIn(await MessageBus(bus_address=address).connect())
    standin.bus.add_message_handler(standin.handle)
    await standin.round_trip("AddMatch", "member='NameOwnerChanged'")
    await standin.bus.request_name("org.bluez")
    print("ready", flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        order, *arguments = json.loads(line)
        answer = await getattr(standin, order)(*arguments)
        await standin.round_trip()
        print(json.dumps(answer), flush=True)
    os._exit(0)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
