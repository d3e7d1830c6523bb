"""The curves of the forecast that the collector makes by itself. They are too large for the live snapshot."""

from dataclasses import dataclass, field

from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_sim.forecast import Forecast


class Curves(TypedDict):
    """People expected at each minute from the start, with a 90% band."""

    mean: list[float]
    low: list[float]
    high: list[float]


def curves_of(made: Forecast) -> dict[str, Curves]:
    mean, low, high = (figures.T.round(1).tolist() for figures in (made.mean, made.low, made.high))
    return {
        room.id: {"mean": mean[at], "low": low[at], "high": high[at]}
        for at, room in enumerate(made.present.plan.rooms)
    }


@dataclass
class LatestCurves:
    """By room. They belong to the forecast in the live snapshot, and mean nothing while it has none."""

    collector: Collector
    rooms: dict[str, Curves] = field(default_factory=dict)
