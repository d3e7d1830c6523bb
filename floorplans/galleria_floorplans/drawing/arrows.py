"""Which room each arrow key leads to."""

from collections.abc import Mapping

from galleria_floorplans.drawing.page import Box, Direction

# For each key: the axis it moves along, and which way.
_KEYS: dict[Direction, tuple[int, int]] = {"left": (0, -1), "right": (0, 1), "up": (1, -1), "down": (1, 1)}


def arrows_between(
    labels: Mapping[int, Box], before: int | None, after: int | None
) -> dict[int, dict[Direction, int]]:
    """`before` and `after` are the rooms, on other pages, that lie beyond this page's edges."""
    arrows: dict[int, dict[Direction, int]] = {room: {} for room in labels}
    for room, box in labels.items():
        for key, (axis, sign) in _KEYS.items():
            costs = (
                (_cost(box, other, axis, sign), target) for target, other in labels.items() if target != room
            )
            ahead = [(cost, target) for cost, target in costs if cost is not None]
            target = min(ahead)[1] if ahead else after if sign > 0 else before
            if target is not None:
                arrows[room][key] = target
    return arrows


def _cost(box: Box, other: Box, axis: int, sign: int) -> tuple[bool, float, int] | None:
    """Rooms straight ahead come first, then the nearest, then the one with most frontage. None if behind."""
    first, second = (box, other) if sign > 0 else (other, box)
    gap = second[axis] - first[axis] - first[axis + 2]
    if gap <= 0:
        return None
    side = 1 - axis
    frontage = min(box[side] + box[side + 2], other[side] + other[side + 2]) - max(box[side], other[side])
    return frontage <= 0, gap + 2 * max(0, -frontage), -frontage
