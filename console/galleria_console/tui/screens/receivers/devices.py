"""The Devices view: door counters, the broker, chats, and devices whose messages are not used."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from rich.text import Text

from galleria_console.client import ApiError, Client
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.table import Cell, Rows
from galleria_console.wording.words import clock, counted, duration
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.devices.mqtt.broker import BrokerStatus
    from galleria_collector.features.devices.routes import CounterDetail, DeviceList, RefusedDevice
    from galleria_collector.features.notifications.routes import TargetList, TargetStatus

Look = Literal["over", "near", "muted", "ok"]
_GLYPHS: dict[Look, str] = {"over": "■", "near": "▲", "muted": "·", "ok": "○"}
"""Worst first, by the palette's colour."""
_CLOCKS = {"frozen": "clock frozen", "never set": "clock not set", "ahead": "clock ahead"}


class Device(NamedTuple):
    """`note` is cut to fit its row, and shown whole, with `advice`, below the table."""

    name: str
    kind: str
    look: Look
    state: str
    note: str
    advice: str = ""
    age: float | None = None

    @property
    def key(self) -> str:
        return f"{self.kind} {self.name}"

    @property
    def needs_attention(self) -> bool:
        return self.look in ("over", "near")


async def fetch(client: Client, plan: Plan) -> list[Device]:
    try:
        return listed(await client.get("/v1/devices"), await client.get("/v1/notifications"), plan)
    except ApiError as error:
        # An older collector knows no devices.
        if error.status != 404:
            raise
        return []


def listed(devices: DeviceList, targets: TargetList, plan: Plan) -> list[Device]:
    """A counter whose messages are refused has one row, with the reason."""
    counters = {counter["name"]: _counter(counter, plan) for counter in devices["counters"]}
    others = [_broker(devices["broker"])] if devices["broker"] else []
    others += [_target(target, plan) for target in targets["targets"]]
    for refusal in devices["refused"]:
        row = _refused(refusal)
        if (counter := counters.get(row.name)) is None:
            others.append(row)
        elif refusal["mended"]:
            counters[row.name] = counter._replace(advice=counter.advice or row.note)
        else:
            counters[row.name] = row._replace(kind="counter")
    return [*counters.values(), *others]


def worst_first(devices: list[Device]) -> list[Device]:
    return sorted(devices, key=lambda device: list(_GLYPHS).index(device.look))


def lead(devices: list[Device], palette: Palette) -> Text:
    if troubled := sum(device.needs_attention for device in devices):
        return Text(f"Devices: {troubled} of {len(devices)} to check.", f"bold {palette.near}")
    return Text("Devices: nothing to check.", "bold")


def pointer(devices: list[Device], palette: Palette) -> Text:
    """For the other views. Empty while all is well."""
    troubled = [f"{device.name} ({device.state})" for device in devices if device.needs_attention]
    return Text(f"▲ Press d to check {', '.join(troubled[:8])}" if troubled else "", palette.near)


def rows(devices: list[Device], palette: Palette, width: int) -> Rows:
    name_width = min(max((len(device.name) for device in devices), default=0), width // 4)
    table: dict[str, list[Cell]] = {
        device.key: [
            clipped(Text(device.name), name_width),
            device.kind,
            Text(f"{_GLYPHS[device.look]} {device.state}", getattr(palette, device.look)),
            "-" if device.age is None else duration(device.age),
        ]
        for device in devices
    }
    headings = ["Name", "What", "State", ">Last"]
    used = sum(max(map(len, column)) + 2 for column in zip(headings, *table.values(), strict=True))
    for device in devices:
        table[device.key].append(clipped(Text(device.note, palette.muted), width - used - 3))
    # A table narrows its columns only when a heading changes.
    return [*headings, "Note".ljust(width - used - 3)], table


def detail(device: Device) -> Text:
    return Text.assemble((device.name, "bold"), "  ", device.note, "\n", device.advice)


def _counter(counter: CounterDetail, plan: Plan) -> Device:
    door = " to ".join(plan.name_of(plan.index.get(room, -1)) for room in counter["door"])
    facts = [counter["make"], door, f"adds up {counter['lines']} lines" if counter["lines"] > 1 else None]
    about = " · ".join(filter(None, facts))
    row = Device(counter["name"], "counter", "ok", "ok", about, age=counter["last_message_age_seconds"])
    if counter["late_seconds"] and not counter["clock"] and counter["state"] in ("ok", "silent"):
        note = f"Its counts come {duration(counter['late_seconds'])} late. {about}"
        advice = "It is sending what it kept, or its clock is behind. If this lasts, give it a time server."
        return row._replace(look="near", state="late", note=note, advice=advice)
    if counter["problem"]:
        state = _CLOCKS[counter["clock"]] if counter["clock"] else counter["state"]
        return row._replace(
            look="over", state=state, note=f"It {counter['problem']}. {about}", advice=counter["remedy"] or ""
        )
    if counter["state"] == "ok" and row.age is None:
        advice = "Nothing since the collector started. If this lasts, check its power and network."
        return row._replace(look="near", state="not heard yet", advice=advice)
    if counter["state"] == "ok":
        return row
    if counter["make"]:
        return row._replace(look="muted", state="connected", advice="Its first counts have yet to be used.")
    advice = "Check its address, power and network." if counter["enrolled"] else "Press n to give it a key."
    return row._replace(look="near", state="no counts yet", advice=advice)


def _broker(broker: BrokerStatus) -> Device:
    if broker["problem"]:
        note = f"{broker['problem'][:1].upper()}{broker['problem'][1:]}."
        advice = "Its devices are not heard. The collector tries again every few seconds."
        return Device(broker["address"], "broker", "over", "no link", note, advice)
    if not broker["connected"]:
        return Device(broker["address"], "broker", "muted", "connecting", "")
    old = f", {broker['dropped_as_old']:,} dropped as old" if broker["dropped_as_old"] else ""
    advice = (
        "" if broker["messages"] else "If devices are sending, check their topics and this user's rights."
    )
    return Device(
        broker["address"], "broker", "ok", "ok", counted(broker["messages"], "message") + old, advice
    )


def _target(target: TargetStatus, plan: Plan) -> Device:
    test = "Press t to send a test message."
    if target["problem"]:
        note = f"{target['problem'][:1].upper()}{target['problem'][1:]}. {target['waiting']} waiting."
        return Device(target["name"], "chat", "over", "fails", note, "Check its address, and the network.")
    if target["waiting"]:
        return Device(target["name"], "chat", "muted", "sending", f"{target['waiting']} waiting")
    if target["last_sent"] is None:
        return Device(target["name"], "chat", "muted", "not tried", "Nothing sent since the start", test)
    return Device(
        target["name"], "chat", "ok", "ok", f"Last sent at {clock(plan, target['last_sent'])}", test
    )


def _refused(refusal: RefusedDevice) -> Device:
    advice = f"{counted(refusal['messages'], 'message')} not used."
    row = Device(
        refusal["name"], refusal["via"], "near", "not used", refusal["reason"], advice, refusal["age_seconds"]
    )
    if refusal["mended"]:
        return row._replace(look="muted", state="working again", note=f"Earlier: {row.note}")
    if refusal["harmless"]:
        return row._replace(look="muted", state="none of ours", advice="This is normal in an empty room.")
    return row
