"""A room's two half hours against its capacity. The forecast differs in stroke, shade and caption."""

from dataclasses import replace
from functools import lru_cache
from itertools import groupby

from rich.cells import cell_len
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.home.half_hours import MINUTES, RoomHalfHours
from galleria_console.tui.widgets.chart import draw_area
from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series
from galleria_floorplans.language import current_language, tr, tr_as, written


def titled_plot(room: RoomHalfHours, name: str) -> Plot:
    def moment(minutes: float) -> str:
        return (
            tr("{minutes} min", minutes=written(minutes, "+.0f")) if minutes else room.stale_at or tr("now")
        )

    title = tr("{room}: the last half hour, and the next ({outlook})", room=name, outlook=_outlook(room))
    return replace(_plot(room), title=title, x_format=moment, x_step=5)


def small_chart(room: RoomHalfHours, width: int, height: int, palette: Palette) -> list[Text]:
    """Lines of exactly this width, the last being the caption. It takes three."""
    return _small_chart(room, width, height, palette, current_language())


@lru_cache(maxsize=64)
def _small_chart(room: RoomHalfHours, width: int, height: int, palette: Palette, language: str) -> list[Text]:
    rows, canvas = draw_area(_plot(room), width, height - 1, palette)
    now, outlook = room.stale_at or tr("now"), _outlook(room)
    start = width - canvas.width + canvas.column(0) - cell_len(now) // 2
    # The word for the forecast matters most, so the others make way for it.
    start = max(0, min(start, width - cell_len(outlook) - 1 - cell_len(now)))
    ago = (tr("{n} min ago", n=MINUTES), tr("{minutes} min", minutes=-MINUTES), "")
    left = next(each for each in ago if cell_len(each) < start or not each)
    caption = Text(left.ljust(start) + now, palette.muted)
    caption.append(outlook.rjust(width - caption.cell_len), palette.second if room.mean else "")
    caption.truncate(width, overflow="ellipsis")
    return [*rows, caption]


def _outlook(room: RoomHalfHours) -> str:
    if room.stale_at:
        return tr("stale")
    if not room.mean:
        return tr_as("short", "no forecast")
    return tr_as("forecast", "rough guess") if room.guessed else tr("forecast")


def _plot(room: RoomHalfHours) -> Plot:
    ink, alarm = ("muted", "muted") if room.stale_at else ("text", "over")
    ahead = range(len(room.mean))
    series = [Series("", ahead, room.mean, "dots", "text")]
    # The line breaks where nobody knows, since it would read as an empty room.
    for known, run in groupby(enumerate(room.past, -MINUTES), key=lambda each: each[1] is not None):
        if known:
            minutes, people = zip(*run, strict=True)
            series.append(Series("", minutes, people, colour=ink))
    return Plot(
        series=series,
        bands=[Band("", ahead, room.low, room.high, "second")],
        rules=[Rule("", room.capacity, alarm)] if room.capacity else [],
        markers=[Rule("", 0, "faint")],
        y_format=lambda people: written(people, ",.0f"),
        x_range=(-MINUTES, MINUTES),
    )
