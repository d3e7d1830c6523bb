"""A chart with a title, a key and two axes."""

from itertools import pairwise

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.axes import Scale, even_scale, round_step, ticks
from galleria_console.tui.widgets.canvas import Canvas, strokes_for
from galleria_console.tui.widgets.painted import Painted, spread
from galleria_console.tui.widgets.plot import Plot


class Chart(Painted):
    DEFAULT_CSS = "Chart { height: 1fr; width: 1fr; }"

    _plot = Plot()

    def show(self, plot: Plot) -> None:
        self._plot = plot
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        return draw_chart(self._plot, width, height, palette)


def draw_chart(plot: Plot, width: int, height: int, palette: Palette) -> list[Text]:
    heading = _heading(plot, width, palette)
    rows = height - len(heading) - 1
    points = sum(len(each.x) for each in plot.series) + sum(len(band.x) for band in plot.bands)
    if not points or rows < 2 or width < 16:
        return heading
    body, canvas = draw_area(plot, width, rows, palette)
    return [*heading, *body, Text(_x_labels(plot, canvas, width - canvas.width), palette.muted)]


def draw_area(plot: Plot, width: int, rows: int, palette: Palette) -> tuple[list[Text], Canvas]:
    """The rows of a chart beside their axis. It takes two rows, and some data."""
    scale = _y_scale(plot, rows)
    labels = {row: plot.y_format(tick) for row, tick in scale.labelled(rows).items()}
    margin = max(map(len, labels.values()))
    canvas = Canvas(max(2, width - margin - 2), rows, plot.x_range or _x_range(plot), scale, palette)
    for band in plot.bands:
        canvas.band(band)
    for marker in plot.markers:
        canvas.marker(marker)
    for rule in plot.rules:
        canvas.rule(rule)
    for series in plot.series:
        canvas.series(series)
    inks = {round(rule.at, 9): palette.named(rule.colour) for rule in plot.rules}
    colours = {row: inks.get(tick, palette.muted) for row, tick in scale.labelled(rows).items()}
    return [
        Text.assemble(
            (labels.get(row, "").rjust(margin), colours.get(row, "")),
            (" ┤" if labels.get(row) else " │", palette.faint),
            canvas.text(row),
        )
        for row in reversed(range(rows))
    ], canvas


def _x_range(plot: Plot) -> tuple[float, float]:
    xs = [x for each in plot.series for x in each.x] + [x for band in plot.bands for x in band.x]
    return (min(xs), max(xs)) if max(xs) > min(xs) else (xs[0] - 1, xs[0] + 1)


def _y_scale(plot: Plot, rows: int) -> Scale:
    """No finer than its labels can say: a tick at 0.5% would read 0% or 1%."""
    (low, high), level = _y_range(plot), plot.rules[0].at if plot.rules else None
    scale = even_scale(low, high, rows, level)
    for _ in range(6):
        said = [plot.y_format(round(scale.bottom + n * scale.step, 9)) for n in range(12)]
        if all(label != following for label, following in pairwise(said)):
            break
        scale = even_scale(low, high, rows, least_step=round_step(scale.step * 1.01, 1))
    return scale


def _y_range(plot: Plot) -> tuple[float, float]:
    ys = [y for series in plot.series for y in series.y]
    ys += [y for band in plot.bands for y in (*band.low, *band.high)]
    ys += [rule.at for rule in plot.rules]
    if plot.from_zero:
        ys.append(0.0)
    return min(ys), max(ys) if max(ys) > min(ys) else min(ys) + 1


def _heading(plot: Plot, width: int, palette: Palette) -> list[Text]:
    entries: list[tuple[str, str, str]] = [(each.kind, each.label, each.colour) for each in plot.series]
    entries += [("band", each.label, each.colour) for each in plot.bands]
    entries += [("rule", each.label, each.colour) for each in plot.rules]
    entries += [("marker", each.label, each.colour) for each in plot.markers]
    samples = strokes_for(palette).SAMPLES
    key: list[Text] = []
    for kind, label, colour in entries:
        if not label:
            continue
        entry = Text.assemble((samples[kind], palette.named(colour)), (f" {label}", palette.muted))
        if key and key[-1].cell_len + 2 + entry.cell_len <= width:
            key[-1] += Text("  ") + entry
        else:
            key.append(entry)
    title = Text(plot.title, "bold")
    if len(key) == 1 and title.cell_len + key[0].cell_len + 2 <= width:
        return [spread(title, key[0], width)]
    return [title, *key] if title else key


def _x_labels(plot: Plot, canvas: Canvas, indent: int) -> str:
    low, high = canvas.x
    most = canvas.width // (len(plot.x_format(round(high))) + 4)
    line = ""
    for tick in ticks(low, high, round_step(high - low, most, plot.x_step)):
        label = plot.x_format(tick)
        start = min(indent + canvas.column(tick) - len(label) // 2, indent + canvas.width - len(label))
        if start > len(line):
            line = line.ljust(start) + label
    return line
