"""The column beside the floor plan."""

import textwrap

from rich.text import Text

from galleria_console.tui.link import Link
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.home.side_lists import fullest, key_lines, open_alerts
from galleria_console.tui.widgets.painted import Painted, spread
from galleria_console.wording.words import clock, duration, likely, people, seconds
from galleria_floorplans.language import tr, tr_as, tr_n

_WIDE = 34


class Summary(Painted):
    def __init__(self, link: Link) -> None:
        super().__init__()
        self._link = link
        self._explains_charts = False

    def show(self, explains_charts: bool) -> None:
        self._explains_charts = explains_charts
        self.repaint()

    @property
    def _is_stale(self) -> bool:
        return self._link.stale_for is not None

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        blocks = [
            self._inside(width, palette),
            self._slot(width, palette),
            self._out(width, palette) if self._link.plan.receivers else [],
            self._receivers(width, palette) + self._counters(width, palette),
        ]
        blocks = [block for block in blocks[:-1] if block] + blocks[-1:]
        if self._is_stale:
            blocks = [_greyed(block, palette) for block in blocks]
        blocks[-1].append(self._data_age(width, palette))
        lines = [line for block in blocks for line in (*block, Text())]
        key = key_lines(self._link, width, palette, in_full=width >= _WIDE, charts=self._explains_charts)
        if width >= _WIDE:
            for listing in (open_alerts, fullest):
                if block := listing(self._link, width, height - len(lines) - len(key) - 1, palette):
                    lines += [*(_greyed(block, palette) if self._is_stale else block), Text()]
        # Blank lines give way to the key, the lowest first.
        blanks = [number for number, line in enumerate(lines) if not line]
        while blanks and len(lines) + len(key) > height:
            del lines[blanks.pop()]
        return lines + key

    def _inside(self, width: int, palette: Palette) -> list[Text]:
        live = self._link.live
        total = live["inside"]
        blind = all(room["uncertain"] for room in live["rooms"].values()) or live["data_age_seconds"] is None
        figure = Text(
            tr_as("people", "unknown") if blind else people(total["people"]), f"bold {palette.accent}"
        )
        basis = (
            likely(total["low"], total["high"]),
            tr_n("with {n:,} beacon", "with {n:,} beacons", total["beacons"])
            if self._link.plan.receivers
            else tr("by door counters"),
        )
        title = tr("Inside")
        if self._is_stale:
            title, basis = (
                tr("Inside at {time}", time=clock(self._link.plan, self._link.now)),
                (figure.plain, basis[0]),
            )
            figure = Text()
        return [
            spread(Text(title, "bold"), figure, width),
            *(Text(line.rjust(width), palette.muted) for line in basis if line),
        ]

    def _slot(self, width: int, palette: Palette) -> list[Text]:
        plan, live, now = self._link.plan, self._link.live, self._link.now
        if slot := live["slot"]:
            title, hours = tr("Slot"), f"{clock(plan, slot['start'])}–{clock(plan, slot['end'])}"
            below = tr("{duration} left", duration=duration(seconds(slot["end"]) - now))
        elif live["next_slot"]:
            title, hours, below = (
                tr("Slot"),
                tr_as("slot", "none now"),
                tr_as("slot", "next {start:%a %H:%M}", start=plan.local(seconds(live["next_slot"]))),
            )
        elif periods := plan.open_periods_on(plan.opening_day(now)):
            opening = next((period for period in periods if now < period[1]), periods[-1])
            title, hours = tr_as("museum", "Open"), "–".join(clock(plan, edge) for edge in opening)
            below = (
                tr("{duration} left", duration=duration(opening[1] - now))
                if opening[0] <= now < opening[1]
                else tr("closed now")
            )
        else:
            return [
                Text(
                    tr("Closed today") if plan.is_closed(plan.local(now).date()) else tr("Open admission"),
                    "bold",
                )
            ]
        lines = [spread(Text(title, "bold"), Text(hours), width)]
        return lines if self._is_stale else [*lines, Text(below.rjust(width), palette.muted)]

    def _out(self, width: int, palette: Palette) -> list[Text]:
        units = tr("people"), tr("beacons")

        def columns(estimate: int, beacons: int) -> str:
            return f"{estimate} {beacons:>{len(units[1]) if width >= _WIDE else 3}}"

        title = tr("In no room") if width >= _WIDE else tr_as("in no room", "Out")
        lines = [spread(Text(title, "bold"), Text(" ".join(units), palette.muted), width)]
        out = self._link.live["out"]
        for words, count, style in (
            (tr("not yet in"), out["not_yet_in"], ""),
            (tr("have left"), out["left"], ""),
            (tr("signal lost"), out["signal_lost"], palette.near if out["signal_lost"]["beacons"] else ""),
        ):
            lines.append(
                spread(
                    Text(words, style), Text(columns(round(count["people"]), count["beacons"]), style), width
                )
            )
        return lines

    def _receivers(self, width: int, palette: Palette) -> list[Text]:
        if not self._link.plan.receivers:
            return []
        if self._is_stale:
            return [spread(Text(tr("Receivers"), "bold"), Text(tr_as("devices", "unknown")), width)]
        live = self._link.live
        up, down = live["receivers"]["up"], live["receivers"]["down"]
        lines = [
            spread(
                Text(tr("Receivers"), "bold"),
                Text(tr("{up}/{total} up", up=up, total=live["receivers"]["total"])),
                width,
            )
        ]
        if down:
            named = textwrap.wrap(
                "✗ " + tr_n("{n} down: {names}", "{n} down: {names}", len(down), names=", ".join(down)),
                width,
                max_lines=2,
                placeholder="…",
            )
            lines += [Text(line, f"bold {palette.over}") for line in named]
        return lines

    def _counters(self, width: int, palette: Palette) -> list[Text]:
        counters = self._link.live.get("counters")
        if not counters or not counters["total"]:
            return []
        in_use, total = counters["in_use"], counters["total"]
        figure = Text(
            tr("{used}/{total} in use", used=in_use, total=total),
            f"bold {palette.over}" if in_use < total else "",
        )
        return [
            spread(
                Text(tr_as("short", "Counters"), "bold"),
                Text(tr_as("devices", "unknown")) if self._is_stale else figure,
                width,
            )
        ]

    def _data_age(self, width: int, palette: Palette) -> Text:
        if (age := self._link.live["data_age_seconds"]) is None:
            figure = Text(tr_as("data", "none yet"), palette.near)
        elif self._is_stale or self._link.receivers_silent_for is not None:
            figure = Text(
                tr("{age} old", age=duration(age + (self._link.stale_for or 0))), f"bold {palette.over}"
            )
        elif not self._link.plan.receivers:
            figure = Text(
                tr("{age} old", age=duration(age // 60 * 60)) if age >= 60 else tr("under 1 min old")
            )
        else:
            # In steps of a packet, or the figure would flicker all day.
            figure = Text(tr("under {seconds:.0f} s old", seconds=max(10, 10 * (age // 10 + 1))))
        return spread(Text(tr("Data"), "bold"), figure, width)


def _greyed(lines: list[Text], palette: Palette) -> list[Text]:
    return [Text(line.plain, palette.muted) for line in lines]
