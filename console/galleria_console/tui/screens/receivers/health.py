"""A receiver's state and health in words. Health is as the receiver sent it, so any value may be absent."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from galleria_floorplans.language import to_tr, tr, tr_n, written
from galleria_receiver.packet import HOT_CELSIUS

if TYPE_CHECKING:
    from galleria_collector.features.receivers.routes import ReceiverDetail
    from galleria_collector.live.receivers import State

# Worst first: the glyph, the palette's colour, and what to do about it.
STATES: dict[State, tuple[str, str, str]] = {
    "wrong key": ("■", "over", to_tr("Its packets are refused. Press n for a new key, and set it up again.")),
    "silent": (
        "?",
        "over",
        to_tr("Check its power and network, then run galleria-receiver doctor on it."),
    ),
    "deaf": ("▲", "near", to_tr("It posts but hears no device at all. Run galleria-receiver doctor on it.")),
    "catching up": ("●", "busy", to_tr("It is sending what it kept while cut off. Live packets go first.")),
    "ok": ("○", "ok", ""),
}
STATE_WORDS: dict[State, str] = {
    "wrong key": to_tr("wrong key"),
    "silent": to_tr("silent"),
    "deaf": to_tr("deaf"),
    "catching up": to_tr("catching up"),
    "ok": to_tr("ok"),
}
_GATEWAY_ADVICE: dict[State, str] = {
    "wrong key": to_tr("Its messages are refused. Type in the key that galleria enroll shows for it."),
    "silent": to_tr("Check its power and network. Some makes are silent while they hear nothing."),
    "deaf": to_tr("It talks but relays no device at all. Restart it, and check its filter."),
    "catching up": to_tr("It is sending what it kept while cut off, or its clock is behind."),
}
_PI_OR_GATEWAY = to_tr("Check power, network, any broker. If a Pi, run galleria-receiver doctor on it.")
_is_mac_address = re.compile(r"(?:[0-9a-f]{2}[:-]?){5}[0-9a-f]{2}", re.IGNORECASE).fullmatch


def figure(receiver: ReceiverDetail, name: str) -> float | None:
    value = receiver["health"].get(name)
    return value if isinstance(value, int | float) else None


def worries(receiver: ReceiverDetail) -> list[str]:
    """What needs attention besides its state, most pressing first."""
    health, temperature = receiver["health"], figure(receiver, "temperature") or 0
    backlog, dropped = figure(receiver, "backlog") or 0, figure(receiver, "dropped") or 0
    found = {
        tr("no key"): _lacks_key(receiver),
        tr("not in the plan"): not receiver["in_plan"],
        tr("under-voltage"): health.get("under_voltage"),
        str(health.get("fault")): health.get("fault"),
        str(health.get("spool_fault")): health.get("spool_fault"),
        tr("hot, {temperature:.0f} °C", temperature=temperature): temperature >= HOT_CELSIUS,
        tr("{count:,.0f} waiting", count=backlog): backlog,
        tr("{count:,.0f} dropped", count=dropped): dropped,
        tr("low advert rate"): health.get("low_rate"),
    }
    return [worry for worry, present in found.items() if present]


def vital_signs(receiver: ReceiverDetail) -> list[str]:
    rate, restarts, temperature = (
        figure(receiver, name) for name in ("adverts_per_second", "restarts", "temperature")
    )
    make, version = (receiver["health"].get(name) for name in ("make", "version"))
    wifi = figure(receiver, "wifi_dbm")
    signs = [
        None if make is None else str(make),
        None if rate is None else tr("{rate} adverts/s", rate=written(rate, ",.0f" if rate >= 10 else ".1f")),
        None if wifi is None else f"Wi-Fi {wifi:.0f} dBm",
        None if temperature is None else f"{temperature:.0f} °C",
        None if restarts is None else tr_n("{n:,} scanner restart", "{n:,} scanner restarts", restarts),
        None if version is None else tr("version {version}", version=version),
    ]
    return [sign for sign in signs if sign]


def advice(receiver: ReceiverDetail) -> str:
    if _lacks_key(receiver):
        return tr("It has no key, which all but MQTT need. Press n to make one.")
    if not receiver["in_plan"]:
        return tr("No room of the plan lists it, so what it hears places nobody.")
    if "make" in receiver["health"] or (not receiver["health"] and _is_mac_address(receiver["name"])):
        return tr(_GATEWAY_ADVICE.get(receiver["state"], ""))
    if receiver["state"] == "silent" and not receiver["health"]:
        return tr(_PI_OR_GATEWAY)
    return tr(STATES[receiver["state"]][2])


def _lacks_key(receiver: ReceiverDetail) -> bool:
    """A gateway that has been heard without one comes through the broker."""
    return not receiver["enrolled"] and ("make" not in receiver["health"] or receiver["state"] == "wrong key")


def worst_first(receivers: list[ReceiverDetail]) -> list[ReceiverDetail]:
    return sorted(
        receivers, key=lambda each: (is_spare(each), list(STATES).index(each["state"]), not worries(each))
    )


def is_unheard(receiver: ReceiverDetail) -> bool:
    """Then all that is known of it is old."""
    return receiver["state"] in ("silent", "wrong key")


def is_spare(receiver: ReceiverDetail) -> bool:
    """It has a key, but no place in the plan, and has never been heard from."""
    return not receiver["in_plan"] and receiver["state"] == "silent" and receiver["last_packet"] is None
