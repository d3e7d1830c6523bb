"""The Devices view: door counters, the broker, chats, and devices whose messages are not used."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from rich.text import Text

from galleria_console.client import ApiError, Client
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.table import Cell, Rows
from galleria_console.wording.words import clock, duration
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.devices.mqtt.broker import BrokerStatus
    from galleria_collector.features.devices.routes import CounterDetail, DeviceList, RefusedDevice
    from galleria_collector.features.notifications.routes import TargetList, TargetStatus

Look = Literal["over", "near", "muted", "ok"]
_GLYPHS: dict[Look, str] = {"over": "■", "near": "▲", "muted": "·", "ok": "○"}
"""Worst first, by the palette's colour."""
_KINDS = {
    "counter": to_tr("counter"),
    "chat": to_tr("chat"),
    "store": to_tr("store"),
}
_COUNTER_FAULTS = {
    "frozen": to_tr("clock frozen"),
    "never set": to_tr("clock not set"),
    "ahead": to_tr("clock ahead"),
    "silent": to_tr("silent"),
    "stuck": to_tr("stuck"),
    "backwards": to_tr("backwards"),
    "collapsed": to_tr("counts too few"),
}


class Device(NamedTuple):
    """`note` is cut to fit its row, and shown whole, with `advice`, below the table. `kind` stays English."""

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
        return Text(
            tr("Devices: {troubled} of {count} to check.", troubled=troubled, count=len(devices)),
            f"bold {palette.near}",
        )
    return Text(tr("Devices: nothing to check."), "bold")


def pointer(devices: list[Device], palette: Palette) -> Text:
    """For the other views. Empty while all is well."""
    troubled = [f"{device.name} ({device.state})" for device in devices if device.needs_attention]
    return Text(
        "▲ " + tr("Press d to check {devices}", devices=", ".join(troubled[:8])) if troubled else "",
        palette.near,
    )


def rows(devices: list[Device], palette: Palette, width: int) -> Rows:
    name_width = min(max((len(device.name) for device in devices), default=0), width // 4)
    table: dict[str, list[Cell]] = {
        device.key: [
            clipped(Text(device.name), name_width),
            tr(_KINDS[device.kind]) if device.kind in _KINDS else device.kind,
            Text(f"{_GLYPHS[device.look]} {device.state}", getattr(palette, device.look)),
            "-" if device.age is None else duration(device.age),
        ]
        for device in devices
    }
    headings = [tr("Name"), tr_as("kind of device", "What"), tr("State"), ">" + tr_as("message", "Last")]
    used = sum(max(map(len, column)) + 2 for column in zip(headings, *table.values(), strict=True))
    for device in devices:
        table[device.key].append(clipped(Text(device.note, palette.muted), width - used - 3))
    # A table narrows its columns only when a heading changes.
    return [*headings, tr("Note").ljust(width - used - 3)], table


def detail(device: Device) -> Text:
    return Text.assemble((device.name, "bold"), "  ", device.note, "\n", device.advice)


def _counter(counter: CounterDetail, plan: Plan) -> Device:
    one, other = (
        plan.name_of(plan.index[room]) if room in plan.index else tr("outside") for room in counter["door"]
    )
    door = tr_as("door", "{one} to {other}", one=one, other=other)
    facts = [
        counter["make"],
        door,
        tr("adds up {lines} lines", lines=counter["lines"]) if counter["lines"] > 1 else None,
    ]
    about = " · ".join(filter(None, facts))
    row = Device(counter["name"], "counter", "ok", tr("ok"), about, age=counter["last_message_age_seconds"])
    if counter["late_seconds"] and not counter["clock"] and counter["state"] in ("ok", "silent"):
        note = tr("Its counts come {time} late.", time=duration(counter["late_seconds"])) + f" {about}"
        advice = tr(
            "It is sending what it kept, or its clock is behind. If this lasts, give it a time server."
        )
        return row._replace(look="near", state=tr_as("device", "late"), note=note, advice=advice)
    if counter["problem"]:
        fault = counter["clock"] or counter["state"]
        note = tr_as("door counter", "It {problem}.", problem=counter["problem"]) + f" {about}"
        return row._replace(
            look="over",
            state=tr(_COUNTER_FAULTS.get(fault, fault)),
            note=note,
            advice=counter["remedy"] or "",
        )
    if counter["state"] == "ok" and row.age is None:
        advice = tr("Nothing since the collector started. If this lasts, check its power and network.")
        return row._replace(look="near", state=tr("not heard yet"), advice=advice)
    if counter["state"] == "ok":
        return row
    if counter["make"]:
        return row._replace(
            look="muted",
            state=tr_as("device", "connected"),
            advice=tr("Its first counts have yet to be used."),
        )
    advice = (
        tr("Check its address, power and network.")
        if counter["enrolled"]
        else tr("Press n to give it a key.")
    )
    return row._replace(look="near", state=tr("no counts yet"), advice=advice)


def _broker(broker: BrokerStatus) -> Device:
    if broker["problem"]:
        note = f"{broker['problem'][:1].upper()}{broker['problem'][1:]}."
        advice = tr("Its devices are not heard. The collector tries again every few seconds.")
        return Device(broker["address"], "broker", "over", tr("no link"), note, advice)
    if not broker["connected"]:
        return Device(broker["address"], "broker", "muted", tr_as("device", "connecting"), "")
    note = tr_n("{n:,} message", "{n:,} messages", broker["messages"])
    if old := broker["dropped_as_old"]:
        note += ", " + tr_n("{n:,} dropped as old", "{n:,} dropped as old", old)
    advice = (
        "" if broker["messages"] else tr("If devices are sending, check their topics and this user's rights.")
    )
    return Device(broker["address"], "broker", "ok", tr("ok"), note, advice)


def _target(target: TargetStatus, plan: Plan) -> Device:
    test = tr("Press t to send a test message.")
    waiting = tr("{count:,.0f} waiting", count=target["waiting"])
    if target["problem"]:
        note = f"{target['problem'][:1].upper()}{target['problem'][1:]}. {waiting}."
        return Device(
            target["name"],
            "chat",
            "over",
            tr_as("device", "fails"),
            note,
            tr("Check its address, and the network."),
        )
    if target["waiting"]:
        return Device(target["name"], "chat", "muted", tr_as("device", "sending"), waiting)
    if target["last_sent"] is None:
        return Device(
            target["name"], "chat", "muted", tr("not tried"), tr("Nothing sent since the start"), test
        )
    return Device(
        target["name"],
        "chat",
        "ok",
        tr("ok"),
        tr("Last sent at {time}", time=clock(plan, target["last_sent"])),
        test,
    )


def _refused(refusal: RefusedDevice) -> Device:
    advice = tr_n("{n:,} message not used.", "{n:,} messages not used.", refusal["messages"])
    row = Device(
        refusal["name"],
        refusal["via"],
        "near",
        tr_as("device", "not used"),
        refusal["reason"],
        advice,
        refusal["age_seconds"],
    )
    if refusal["mended"]:
        return row._replace(
            look="muted", state=tr("working again"), note=tr("Earlier: {note}", note=row.note)
        )
    if refusal["harmless"]:
        return row._replace(
            look="muted", state=tr("none of ours"), advice=tr("This is normal in an empty room.")
        )
    return row
