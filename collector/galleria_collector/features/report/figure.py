"""The look of the report's plots, and their way into the page."""

import base64
import io
import math
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MultipleLocator

from galleria_floorplans.language import written

BLUE, ORANGE, RED, GREY, INK = "#0072b2", "#e69f00", "#c4420a", "#7b8494", "#1b1f27"
ROOM_COLOURS = (
    "#8ecae6",
    "#f2c166",
    "#7fd1b9",
    "#f5ec8c",
    "#b8c0ff",
    "#f5a883",
    "#e3b1cd",
    "#c9ced6",
    "#b9dfa6",
)
PAGE_INCHES = 7.2
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],  # untranslated
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "xtick.color": "#535c6b",
    "ytick.color": "#535c6b",
    "legend.frameon": False,
    # A room's name is text as typed, even with dollar signs, and the browser draws it in any script.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "galleria",
}

Arguments = ParamSpec("Arguments")


def picture(draw: Callable[Arguments, Figure]) -> Callable[Arguments, str]:
    """Makes a function that draws a figure give the address of an SVG image that holds it."""

    @wraps(draw)
    def embedded(*arguments: Arguments.args, **named: Arguments.kwargs) -> str:
        stream = io.BytesIO()
        with matplotlib.rc_context(STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            draw(*arguments, **named).savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
        return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()

    return embedded


def panels(count: int, across: int = 3, height: float = 1.55) -> tuple[Figure, list[Axes]]:
    across = min(across, count)
    down = math.ceil(count / across)
    figure = Figure((PAGE_INCHES, down * height + 0.25), layout="constrained")
    axes = [figure.add_subplot(down, across, place + 1) for place in range(count)]
    for axis in (axis for panel in axes for axis in (panel.xaxis, panel.yaxis)):
        axis.set_major_formatter(FuncFormatter(lambda value, _: written(round(float(value), 6), "g")))
    return figure, axes


def label(name: str, width: int = 26) -> str:
    """Short enough for a panel, and without the control characters that XML forbids."""
    text = "".join(letter if letter.isprintable() else " " for letter in name)
    return text if len(text) <= width else text[: width - 1] + "…"


def clock_axis(axes: Axes, minutes: float, most_ticks: int) -> None:
    """Minutes after midnight along x, `minutes` of them in all."""
    step = next((step for step in (5, 15, 30, 60, 120, 180, 240) if minutes / step <= most_ticks), 360)
    axes.xaxis.set_major_locator(MultipleLocator(step))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: "{:02d}:{:02d}".format(*divmod(round(x), 60))))
    axes.margins(x=0)
