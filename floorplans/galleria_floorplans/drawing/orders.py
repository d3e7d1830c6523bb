"""First guesses at where rooms lie, from the doors alone. Rooms are numbered from 0 within their wing."""

from collections import deque
from collections.abc import Sequence

Links = Sequence[Sequence[int]]


def walking_order(links: Links) -> list[int]:
    """Depth first from a far end, dead ends before long branches: a suite of rooms stays in one piece."""
    order: dict[int, None] = {}
    for start in (_farthest(_hops(links, 0)), *range(len(links))):
        waiting = [start]
        while waiting:
            if (room := waiting.pop()) not in order:
                order[room] = None
                waiting.extend(sorted(links[room], key=lambda other: (-len(links[other]), -other)))
    return list(order)


def compass(links: Links) -> list[tuple[int, int]]:
    """A position for each room, from its distance in doors to four far corners. Exact on a grid of rooms."""
    north_west = _hops(links, _farthest(_hops(links, 0)))
    south_east = _hops(links, _farthest(north_west))
    midway = [min(pair) for pair in zip(north_west, south_east, strict=True)]
    from_middle = _hops(links, _farthest(midway))
    side = max(range(len(links)), key=lambda room: (midway[room], from_middle[room]))
    north_east = _hops(links, _farthest(_hops(links, side)))
    south_west = _hops(links, _farthest(north_east))
    diagonals = zip(north_west, south_east, south_west, north_east, strict=True)
    return [((a - b) + (c - d), (a - b) - (c - d)) for a, b, c, d in diagonals]


def _hops(links: Links, origin: int) -> list[int]:
    """Doors to each room, or -1 where there is no way."""
    hops = [-1] * len(links)
    hops[origin] = 0
    waiting = deque([origin])
    while waiting:
        room = waiting.popleft()
        for other in links[room]:
            if hops[other] < 0:
                hops[other] = hops[room] + 1
                waiting.append(other)
    return hops


def _farthest(hops: list[int]) -> int:
    return hops.index(max(hops))
