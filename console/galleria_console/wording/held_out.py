"""The twins' errors on visits that they have not seen, as `galleria validate` prints them."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from galleria_sim.twin.held_out import HeldOut

HELD_OUT_HEADINGS = ("Model", "Time", "at worst", "Spread", "at worst", "Starts")  # untranslated
HELD_OUT_KEY = (
    "Time (δμ) and Spread (δVC): the error in a room's average stay and in how much stays vary. "
    "Starts: the share of visits begun in the wrong room."  # untranslated
)


def held_out_rows(result: HeldOut) -> list[tuple[str, ...]]:
    rows = []
    for each in result["scores"].values():
        errors = each["delta_mu"], each["worst_delta_mu"], each["delta_vc"], each["worst_delta_vc"]
        name = each["name"][0].upper() + each["name"][1:]
        rows.append((name, *(f"{error:.0%}" for error in (*errors, each["start_error"]))))
    return rows
