"""A museum as one TOML file: rooms, doors, tickets and drawing."""

from galleria_floorplans.drawing.page import Box, Cell, CellKind, Direction, Page
from galleria_floorplans.drawing.pages import draw
from galleria_floorplans.drawing.preview import ASCII_GLYPHS
from galleria_floorplans.drawing.text import fit_name
from galleria_floorplans.errors import GalleriaError
from galleria_floorplans.loading import load_plan, parse_plan
from galleria_floorplans.plan import Plan, Room
from galleria_floorplans.tickets import Slot, Tickets

__all__ = [
    "ASCII_GLYPHS",
    "Box",
    "Cell",
    "CellKind",
    "Direction",
    "GalleriaError",
    "Page",
    "Plan",
    "Room",
    "Slot",
    "Tickets",
    "draw",
    "fit_name",
    "load_plan",
    "parse_plan",
]
