"""What is told of a pattern, and of a single visit shown beside the patterns."""

from galleria_analytics.patterns.phrases import RouteWords

RoomStrip = list[tuple[str, float, float]]
"""(room id, start, end) of each stay, in seconds."""


class RoutePortrait(RouteWords):
    """`route` holds room ids in the order walked."""

    route: list[str]
    strip: RoomStrip


class PatternPortrait(RoutePortrait):
    """The typical visit of a cluster that holds `count` visits.

    `typicality` is the mean Jaccard index between the rooms of those visits and of the route. Unless
    `in_order`, they take those rooms in many orders, and the route shows just one.
    """

    count: int
    share: float
    median_seconds: float
    typicality: float
    in_order: bool


class VisitPortrait(RoutePortrait):
    visit: str
