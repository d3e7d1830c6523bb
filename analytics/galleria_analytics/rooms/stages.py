"""Progress of work that comes in stages."""

from galleria_analytics.arrays import Progress


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Reports that `start` is reached, and gives the Progress of the stage from there to `end`."""
    progress(start)
    return lambda share: progress(start + share * (end - start))
