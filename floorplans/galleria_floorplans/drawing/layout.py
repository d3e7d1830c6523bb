"""Lays a wing out from its doors, as rows of bricks, so that rooms with a door between them touch.

The result does not depend on the size of the screen: a room keeps its place from one view to the next.
"""

import math
import random
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import islice, product

from galleria_floorplans.drawing.orders import Links, compass, walking_order
from galleria_floorplans.drawing.sketch import Span

_BRICK_WIDTH, _BRICK_HEIGHT = 18, 5
# Four rooms abreast, in up to six rows, is what a terminal of 80x24 can show.
_ABREAST, _SMALL_WING = 4, 24
_SWAPS_A_ROOM = 60


class _Bricks:
    """Rows of so many bricks each, and the brick that each room has."""

    def __init__(self, rows: tuple[int, ...], links: Links, outer: set[int]) -> None:
        self.rows, self.links, self.outer = rows, links, outer
        self.width = max(rows) * _BRICK_WIDTH
        # In a large wing the bricks line up, so that it can be cut cleanly into pages.
        shares = rows if len(links) <= _SMALL_WING else (max(rows),) * len(rows)
        self.spans = [
            Span(self.width * x // of, y * _BRICK_HEIGHT, self.width * (x + 1) // of, (y + 1) * _BRICK_HEIGHT)
            for y, (count, of) in enumerate(zip(rows, shares, strict=True))
            for x in range(count)
        ]
        self.places: list[int] = []

    @cached_property
    def touching(self) -> list[list[int]]:
        reach = 2 * max(self.rows)
        near = (range(max(0, at - reach), min(len(self.spans), at + reach)) for at in range(len(self.spans)))
        return [[other for other in others if not self._apart(at, other)] for at, others in enumerate(near)]

    def _apart(self, one: int, other: int) -> float:
        """0 for bricks with wall enough for a door; else 1, and a little more with distance."""
        left, top, right, _ = self.spans[one]
        other_left, other_top, other_right, _ = self.spans[other]
        across = (left if left > other_left else other_left) - (right if right < other_right else other_right)
        down = abs(top - other_top)
        if (down == 0 and across == 0) or (down == _BRICK_HEIGHT and across <= -4):
            return 0
        return 1 + 0.05 * (down / _BRICK_HEIGHT + abs(across) / _BRICK_WIDTH)

    def _cost_of(self, room: int, door_weight: float = 1) -> float:
        place = self.places[room]
        cost = door_weight * sum(self._apart(place, self.places[other]) for other in self.links[room])
        if room in self.outer:
            left, top, right, bottom = self.spans[place]
            # A top or bottom wall has space for a word beside the sign; a side wall has not.
            if top > 0 and bottom < self.spans[-1].bottom:
                cost += 0.6 if left > 0 and right < self.width else 0.1
        return cost

    def cost(self) -> float:
        """About the number of doors that cannot be drawn."""
        return sum(self._cost_of(room, door_weight=0.5) for room in range(len(self.places)))

    def fill(self, order: list[int]) -> "_Bricks":
        self.places = sorted(range(len(order)), key=order.__getitem__)
        return self

    def anneal(self, swaps: int, chance: random.Random) -> "_Bricks":
        """Tries rooms next to their neighbours, now and then at a loss, and keeps the best seen."""
        order = sorted(range(len(self.places)), key=self.places.__getitem__)
        cost = least = self.cost()
        best = self.places.copy()
        for step in range(swaps):
            if least < 1e-6:
                break
            room = chance.randrange(len(order))
            beside = self.places[chance.choice(self.links[room] or order)]
            other = order[chance.choice(self.touching[beside] or [beside])]
            before = self._cost_of(room) + self._cost_of(other)
            self._swap(order, room, other)
            loss = self._cost_of(room) + self._cost_of(other) - before
            if loss > 0.3 * (1 - step / swaps) * chance.expovariate(1) + 1e-9:
                self._swap(order, room, other)
            elif (cost := cost + loss) < least - 1e-9:
                least, best = cost, self.places.copy()
        self.places = best
        return self

    def _swap(self, order: list[int], room: int, other: int) -> None:
        self.places[room], self.places[other] = self.places[other], self.places[room]
        order[self.places[room]], order[self.places[other]] = room, other


def lay_out(links: Links, outer: set[int], attempts: int) -> list[Span]:
    """A span for each room. Those in `outer` want an outside wall, for an entrance or stairs."""
    chance = random.Random(0)
    count = len(links)
    walk = walking_order(links)
    # Where most rooms join most others, no arrangement is much better than the next.
    swaps = _SWAPS_A_ROOM * count if sum(map(len, links)) <= 8 * count else 0
    if not any(links):
        rows = _small_rows(count)[0] if count <= _SMALL_WING else _full_rows(count, _ABREAST)
        best = _Bricks(rows, links, outer).fill(walk)
    elif count <= _SMALL_WING:
        best = _best_small(links, outer, walk, swaps, attempts, chance)
    else:
        best = min(_large_guesses(links, outer, walk), key=_Bricks.cost).anneal(swaps, chance)
    spans = [best.spans[place] for place in best.places]
    return _upright(spans, best.width, best.spans[-1].bottom)


def _upright(spans: list[Span], width: int, height: int) -> list[Span]:
    """Mirrored, if need be, so that the plan's first room lies above and left of its last."""
    if spans[0].left > spans[-1].left:
        spans = [span._replace(left=width - span.right, right=width - span.left) for span in spans]
    if spans[0].top > spans[-1].top:
        spans = [span._replace(top=height - span.bottom, bottom=height - span.top) for span in spans]
    return spans


def _best_small(
    links: Links, outer: set[int], walk: list[int], swaps: int, attempts: int, chance: random.Random
) -> _Bricks:
    tried = []
    for rows in _small_rows(len(links))[:attempts]:
        starts = (_Bricks(rows, links, outer).fill(order) for order in _orders(rows, walk, compass(links)))
        tried.append(min(starts, key=_Bricks.cost).anneal(swaps, chance))
        if tried[-1].cost() < 0.5:
            break
    return min(tried, key=lambda bricks: round(bricks.cost()))


@cache
def _small_rows(count: int) -> list[tuple[int, ...]]:
    """Every way to put the rooms in rows, the most even and square first."""
    depths = range(1, max(4, math.ceil(count / _ABREAST)) + 1)
    ways = (rows for depth in depths for rows in product(range(1, _ABREAST + 1), repeat=depth))
    fitting = [rows for rows in ways if sum(rows) == count]
    return sorted(fitting, key=lambda rows: 1.5 * (max(rows) - min(rows)) + abs(max(rows) - len(rows) - 0.1))


def _full_rows(count: int, abreast: int) -> tuple[int, ...]:
    return tuple(min(abreast, count - first) for first in range(0, count, abreast))


def _large_guesses(links: Links, outer: set[int], walk: list[int]) -> Iterator[_Bricks]:
    positions = compass(links)
    side = math.isqrt(len(links))
    widths = {
        _ABREAST,
        _ABREAST * round(side / _ABREAST),
        side,
        *(len(set(axis)) for axis in zip(*positions, strict=True)),
    }
    for abreast in sorted(width for width in widths if _ABREAST <= width <= 2 * side):
        rows = _full_rows(len(links), abreast)
        for order in _orders(rows, walk, positions):
            yield _Bricks(rows, links, outer).fill(order)


def _orders(rows: tuple[int, ...], walk: list[int], positions: list[tuple[int, int]]) -> Iterator[list[int]]:
    """The rooms in reading order: as a snake along the walk, and by compass either way up."""
    rooms = iter(walk)
    yield [room for y, count in enumerate(rows) for room in list(islice(rooms, count))[:: -1 if y % 2 else 1]]
    for down, across in (list(zip(*positions, strict=True))[::turn] for turn in (1, -1)):
        rooms = iter(sorted(walk, key=down.__getitem__))
        yield [room for count in rows for room in sorted(islice(rooms, count), key=across.__getitem__)]
