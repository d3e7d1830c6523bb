"""The scale of time at a site: what is a glance in a museum is a whole visit at a station."""

import numpy as np

from galleria_analytics.stats.permanence import visit_seconds
from galleria_analytics.stats.words import span
from galleria_analytics.visits import Visits
from galleria_floorplans.language import tr

_FULL_SCALE_SECONDS = 1800.0
_SMALLEST_SCALE = 0.002
_BRIEF_SECONDS = 120.0


def time_scale(visits: Visits) -> float:
    """The factor for every span that suits a museum: the median visit over half an hour, and at most 1."""
    return float(np.clip(_median_seconds(visits) / _FULL_SCALE_SECONDS, _SMALLEST_SCALE, 1.0))


def brief_visits(visits: Visits) -> str | None:
    """The start of a sentence, where most visits are over in a minute or two."""
    seconds = _median_seconds(visits)
    if seconds >= _BRIEF_SECONDS:
        return None
    return tr("Half of the visits are over within {span}", span=span(max(seconds, 1)))


def _median_seconds(visits: Visits) -> float:
    seconds = visit_seconds(visits)
    seconds = seconds[np.isfinite(seconds)]
    return float(np.median(seconds)) if len(seconds) else np.inf
