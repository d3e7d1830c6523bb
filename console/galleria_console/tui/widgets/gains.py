"""Receivers' gains, in as many columns as fit."""

from collections.abc import Mapping

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.painted import spread
from galleria_console.wording.survey import gain
from galleria_floorplans.language import tr


def gain_lines(gains: Mapping[str, float | None], width: int, palette: Palette) -> list[Text]:
    cell = min(max(map(len, gains), default=0), 20) + 1 + max(map(len, map(gain, gains.values())), default=0)
    cells = [
        spread(Text(name), Text(gain(db), palette.muted if db is None else "bold"), cell)
        for name, db in gains.items()
    ]
    across = max(1, (width + 4) // (cell + 4))
    rows = (Text("    ").join(cells[first : first + across]) for first in range(0, len(cells), across))
    return [Text(tr("Gain: how much louder each receiver is than the average"), palette.muted), *rows]
