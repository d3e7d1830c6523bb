"""Light and dark colours. They are Okabe and Ito's hues, which colour-blind people can tell apart."""

from dataclasses import dataclass

from textual.theme import Theme


@dataclass(frozen=True)
class Palette:
    """Each colour is a style that Rich takes. None may be the only sign of a state."""

    text: str
    muted: str
    faint: str
    wall: str
    background: str
    panel: str
    accent: str
    second: str
    ok: str
    busy: str
    near: str
    over: str
    unknown: str
    series: tuple[str, ...]
    ascii: bool = False
    """For what cannot be transliterated glyph by glyph, such as a chart."""

    def named(self, colour: str) -> str:
        """A colour by its field's name, such as a room's level; any other text is already a colour."""
        return str(getattr(self, colour, colour))

    def tint(self, colour: str, strength: float = 0.2) -> str:
        """The background, washed with a colour."""
        top, base = bytes.fromhex(self.named(colour)[1:]), bytes.fromhex(self.background[1:])
        return "#" + bytes(round(b + (t - b) * strength) for t, b in zip(top, base, strict=True)).hex()

    def of_room(self, position: int) -> str:
        return self.series[position % len(self.series)]


DARK = Palette(
    text="#e4e6eb",
    muted="#9aa3b2",
    faint="#5b6577",
    wall="#7d889c",
    background="#12151c",
    panel="#222835",
    accent="#56b4e9",
    second="#cc79a7",
    ok="#56b4e9",
    busy="#f0e442",
    near="#e69f00",
    over="#ff5a4d",
    unknown="#b8a9d9",
    series=(
        "#56b4e9",
        "#e69f00",
        "#2fbf94",
        "#f0e442",
        "#8c9eff",
        "#ff8555",
        "#cc79a7",
        "#c5cad3",
        "#a6dba0",
    ),
)
LIGHT = Palette(
    text="#1b1f27",
    muted="#535c6b",
    faint="#8a93a2",
    wall="#6b7484",
    background="#fbfaf7",
    panel="#e5e4df",
    accent="#0066a1",
    second="#9c3f75",
    ok="#0066a1",
    busy="#756a00",
    near="#9e5f00",
    over="#c4162a",
    unknown="#66539b",
    series=(
        "#0072b2",
        "#9e5f00",
        "#007a59",
        "#756a00",
        "#4a50b8",
        "#b93200",
        "#9c3f75",
        "#535c6b",
        "#3d7a2a",
    ),
)


def _theme(name: str, palette: Palette) -> Theme:
    return Theme(
        name=name,
        dark=palette is DARK,
        primary=palette.accent,
        secondary=palette.second,
        accent=palette.accent,
        success=palette.ok,
        warning=palette.near,
        error=palette.over,
        foreground=palette.text,
        background=palette.background,
        surface=palette.background,
        panel=palette.panel,
        variables={
            "block-cursor-background": palette.accent,
            "block-cursor-foreground": palette.background,
            "scrollbar": palette.faint,
            "scrollbar-background": palette.panel,
        },
    )


THEMES = (_theme("dark", DARK), _theme("light", LIGHT))
