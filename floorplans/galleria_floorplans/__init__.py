"""A museum as one TOML file: rooms, doors, tickets and drawing."""

from galleria_floorplans.errors import GalleriaError
from galleria_floorplans.loading import load_plan, parse_plan
from galleria_floorplans.plan import Plan, Room
from galleria_floorplans.tickets import Slot, Tickets

__all__ = ["GalleriaError", "Plan", "Room", "Slot", "Tickets", "load_plan", "parse_plan"]
