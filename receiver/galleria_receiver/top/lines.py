"""The text of `top`. Every state has a word as well as a colour."""

from rich.text import Text

from galleria_receiver.delivery.link import Result
from galleria_receiver.packet import HOT_CELSIUS, PACKET_SECONDS, battery_is_low, battery_text
from galleria_receiver.radio.tracks import NEAR_DBM, BeaconView, is_slow
from galleria_receiver.status import Health, RadioStatus, Status
from galleria_receiver.top.source import View

GOOD, DOUBTFUL, BAD = "bold green", "bold yellow", "bold red"
_FAINT_DBM = -90
_FIXED_COLUMNS = 34


def title(view: View) -> Text:
    if not view.running:
        return Text(" Galleria receiver: not running, so this is a scan of its own")
    config = view.running["config"]
    return Text(f" Galleria receiver {config['name']}  →  {config['collector']}")


def summary(view: View) -> Text:
    lines = [_radio(view.radio)]
    if view.running:
        health = view.running["health"]
        lines += [_link(view.running), _spool(view.running), _power(health)]
    else:
        lines.append(_line("Link", "off", DOUBTFUL, "nothing is sent; `galleria-receiver run` starts it"))
    return Text("\n").join(lines)


def heading(width: int) -> Text:
    name, bar = _widths(width)
    return Text(f"{'Beacon':<{name}} {'Signal':<{bar}} {'dBm':>4} {'Rate':>9} {'Battery':>10} {'Heard':>6}")


def beacon_row(view: BeaconView, width: int) -> Text:
    name_width, bar_width = _widths(width)
    name, rssi, rate = view["beacon"], view["rssi"], view["rate"]
    # A receiver that has run since before an upgrade tells no percentage.
    millivolts, percent = view["battery_mv"], view.get("battery_percent")
    battery = millivolts or percent
    # The end of a name is what tells one beacon from the next.
    name = name if len(name) <= name_width else "…" + name[1 - name_width :]
    filled = min(max(round(bar_width * (rssi + 100) / 60), 1), bar_width)
    low = battery is not None and battery_is_low(battery)
    pace = "-" if rate is None else f"slow {1 / rate:.0f}s" if is_slow(view) else f"{rate:.1f}/s"
    charge = ("low " if low else "") + battery_text(millivolts, percent)
    heard = "now" if view["age"] < 2 else f"{view['age']:.0f} s"
    row = Text.assemble(
        f"{name:<{name_width}} ",
        ("■" * filled, "green" if rssi >= NEAR_DBM else "yellow" if rssi >= _FAINT_DBM else "red"),
        ("·" * (bar_width - filled), "dim"),
        f" {rssi:>4} ",
        (f"{pace:>9} ", DOUBTFUL if is_slow(view) else ""),
        (f"{charge:>10} ", BAD if low else ""),
        f"{heard:>6}",
    )
    if is_gone(view):
        row.stylize("dim")
    return row


def is_gone(view: BeaconView) -> bool:
    return view["age"] > 2 * PACKET_SECONDS


def _widths(width: int) -> tuple[int, int]:
    name = min(max((width - _FIXED_COLUMNS) // 2, 12), 48)
    return name, min(max(width - _FIXED_COLUMNS - name, 6), 60)


def _line(label: str, state: str, style: str, detail: str) -> Text:
    return Text.assemble((f"{label:<7}", "dim"), (f"{state:<11} ", style), detail)


def _radio(radio: RadioStatus) -> Text:
    counts = (
        f"{radio['adverts_per_second']:.1f} adverts/s · restarts {radio['restarts']}"
        f" · bad readings {radio['bad_readings']}"
    )
    if radio["deaf"]:
        return _line("Radio", "deaf", BAD, f"{radio['fault'] or 'no advert from any device'}; run doctor")
    if radio["low_rate"]:
        return _line("Radio", "low rate", DOUBTFUL, counts)
    return _line("Radio", "scanning", GOOD, counts)


def _link(status: Status) -> Text:
    link = status["link"]
    if link is None:
        return _line("Link", "connecting", DOUBTFUL, "")
    ago = link["stored_ago"]
    stored = "no packet stored yet" if ago is None else f"last packet stored {ago:.0f} s ago"
    if link["result"] == Result.STORED:
        return _line("Link", "ok", GOOD, stored)
    return _line("Link", link["result"], BAD, f"{link['detail']} · {stored}")


def _spool(status: Status) -> Text:
    health = status["health"]
    counts = f"packets waiting {health['backlog']} · dropped {health['dropped']}"
    if health["spool_fault"]:
        return _line("Spool", "card fault", BAD, f"{health['spool_fault']} · {counts}")
    if not health["backlog"]:
        return _line("Spool", "empty", GOOD, counts)
    if not status["knows_beacons"]:
        return _line("Spool", "in memory", DOUBTFUL, f"{counts} · until the collector answers")
    draining = status["link"] is not None and status["link"]["result"] == Result.STORED
    return _line("Spool", "draining" if draining else "filling", DOUBTFUL, counts)


def _power(health: Health) -> Text:
    temperature = health["temperature"]
    detail = "" if temperature is None else f"{temperature:.0f} °C"
    if health["under_voltage"]:
        return _line("Power", "under-voltage", BAD, detail)
    if temperature is not None and temperature >= HOT_CELSIUS:
        return _line("Power", "hot", DOUBTFUL, detail)
    if health["under_voltage"] is None:
        return _line("Power", "not known", "dim", detail)
    return _line("Power", "ok", GOOD, detail)
