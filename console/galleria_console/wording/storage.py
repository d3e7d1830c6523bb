"""The store's size, in the words that commands and screens share."""

from galleria_floorplans.language import written


def size(count: float) -> str:
    """Of so many bytes."""
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if count >= scale:
            return written(count / scale, ",.1f") + f" {unit}"
    return f"{count / 1e3:.0f} kB"
