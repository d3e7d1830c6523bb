"""The column beside the floor plan."""

import textwrap

from rich.text import Text

from galleria_console.tui.link import Link
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.painted import Painted, spread
from galleria_console.wording.words import LEVELS, clock, counted, duration, likely, people, seconds

_BAR_CELLS = 10


class Summary(Painted):
    def __init__(self, link: Link) -> None:
        super().__init__()
        self._link = link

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
        spare = height - len(lines) - len(LEVELS) - 1
        if spare >= 4 and width >= 34:
            fullest = self._fullest(width, palette)[:spare]
            lines += [*(_greyed(fullest, palette) if self._is_stale else fullest), Text()]
            return lines + [
                Text.assemble((sign, palette.named(level)), (f" {word}", palette.muted))
                for level, (sign, word) in LEVELS.items()
            ]
        key = _short_key(palette)
        return (lines if len(lines) + len(key) <= height else lines[:-1]) + key

    def _inside(self, width: int, palette: Palette) -> list[Text]:
        live = self._link.live
        total = live["inside"]
        blind = all(room["uncertain"] for room in live["rooms"].values()) or live["data_age_seconds"] is None
        figure = Text("unknown" if blind else people(total["people"]), f"bold {palette.accent}")
        basis = (
            likely(total["low"], total["high"]),
            f"with {counted(total['beacons'], 'beacon')}"
            if self._link.plan.receivers
            else "by door counters",
        )
        title = "Inside"
        if self._is_stale:
            title, basis = f"Inside at {clock(self._link.plan, self._link.now)}", (figure.plain, basis[0])
            figure = Text()
        return [
            spread(Text(title, "bold"), figure, width),
            *(Text(line.rjust(width), palette.muted) for line in basis if line),
        ]

    def _slot(self, width: int, palette: Palette) -> list[Text]:
        plan, live, now = self._link.plan, self._link.live, self._link.now
        if slot := live["slot"]:
            title, hours = "Slot", f"{clock(plan, slot['start'])}–{clock(plan, slot['end'])}"
            below = f"{duration(seconds(slot['end']) - now)} left"
        elif live["next_slot"]:
            title, hours, below = (
                "Slot",
                "none now",
                f"next {plan.local(seconds(live['next_slot'])):%a %H:%M}",
            )
        elif periods := plan.open_periods_on(plan.opening_day(now)):
            opening = next((period for period in periods if now < period[1]), periods[-1])
            title, hours = "Open", "–".join(clock(plan, edge) for edge in opening)
            below = f"{duration(opening[1] - now)} left" if opening[0] <= now < opening[1] else "closed now"
        else:
            return [
                Text("Closed today" if plan.is_closed(plan.local(now).date()) else "Open admission", "bold")
            ]
        lines = [spread(Text(title, "bold"), Text(hours), width)]
        return lines if self._is_stale else [*lines, Text(below.rjust(width), palette.muted)]

    def _out(self, width: int, palette: Palette) -> list[Text]:
        def columns(estimate: int, beacons: int) -> str:
            return f"{estimate:>6} {beacons:>7}" if width >= 34 else f"{estimate:>4} {beacons:>3}"

        lines = [spread(Text("Out", "bold"), Text("people beacons", palette.muted), width)]
        out = self._link.live["out"]
        for words, count, style in (
            ("not yet in", out["not_yet_in"], ""),
            ("left", out["left"], ""),
            ("signal lost", out["signal_lost"], palette.near if out["signal_lost"]["beacons"] else ""),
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
            return [spread(Text("Receivers", "bold"), Text("unknown"), width)]
        live = self._link.live
        up, down = live["receivers"]["up"], live["receivers"]["down"]
        lines = [spread(Text("Receivers", "bold"), Text(f"{up}/{live['receivers']['total']} up"), width)]
        if down:
            named = textwrap.wrap(
                f"✗ {len(down)} down: {', '.join(down)}", width, max_lines=2, placeholder="…"
            )
            lines += [Text(line, f"bold {palette.over}") for line in named]
        return lines

    def _counters(self, width: int, palette: Palette) -> list[Text]:
        counters = self._link.live.get("counters")
        if not counters or not counters["total"]:
            return []
        in_use, total = counters["in_use"], counters["total"]
        figure = Text(f"{in_use}/{total} in use", f"bold {palette.over}" if in_use < total else "")
        return [spread(Text("Counters", "bold"), Text("unknown") if self._is_stale else figure, width)]

    def _data_age(self, width: int, palette: Palette) -> Text:
        if (age := self._link.live["data_age_seconds"]) is None:
            figure = Text("none yet", palette.near)
        elif self._is_stale or self._link.receivers_silent_for is not None:
            figure = Text(f"{duration(age + (self._link.stale_for or 0))} old", f"bold {palette.over}")
        elif not self._link.plan.receivers:
            figure = Text(f"{duration(age // 60 * 60)} old" if age >= 60 else "under 1 min old")
        else:
            # In steps of a packet, or the figure would flicker all day.
            figure = Text(f"under {max(10, 10 * (age // 10 + 1)):.0f} s old")
        return spread(Text("Data", "bold"), figure, width)

    def _fullest(self, width: int, palette: Palette) -> list[Text]:
        states = self._link.live["rooms"]
        most = max(state["people"] for state in states.values()) or 1
        limited = any(room.capacity for room in self._link.plan.rooms)
        shares = {
            room: states[room.id]["people"] / (room.capacity or most)
            for room in self._link.plan.rooms
            if room.capacity or not limited
        }
        lines = [Text("Fullest first", "bold")]
        for room in sorted(shares, key=lambda room: -shares[room])[:20]:
            state, filled = states[room.id], min(_BAR_CELLS, round(shares[room] * _BAR_CELLS))
            colour = palette.named(state["level"])
            figure = f"{shares[room]:.0%}" if limited else f"{state['people']:.0f}"
            bar = Text.assemble(
                ("━" * filled, colour),
                ("─" * (_BAR_CELLS - filled), palette.faint),
                f"{'?' if state['uncertain'] else figure:>5}",
            )
            lines.append(
                spread(Text.assemble((LEVELS[state["level"]][0], colour), " ", room.name), bar, width)
            )
        return lines


def _greyed(lines: list[Text], palette: Palette) -> list[Text]:
    return [Text(line.plain, palette.muted) for line in lines]


def _short_key(palette: Palette) -> list[Text]:
    rows = (
        (("ok", "fine"), ("busy", "busy"), ("near", "near")),
        (("over", "over"), ("unknown", "uncertain")),
    )
    return [
        Text(" ").join(
            Text.assemble((LEVELS[level][0], palette.named(level)), (f" {word}", palette.muted))
            for level, word in row
        )
        for row in rows
    ]
