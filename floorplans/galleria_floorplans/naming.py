"""Naming a few of many things."""

from collections.abc import Sequence

from galleria_floorplans.language import tr_n


def some_of(names: Sequence[str], most: int = 5) -> str:
    named, left = ", ".join(names[:most]), len(names) - most
    return tr_n("{names} and {n} more", "{names} and {n} more", left, names=named) if left > 0 else named
