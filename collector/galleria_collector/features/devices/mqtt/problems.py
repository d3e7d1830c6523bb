"""Why there is no link to the broker. It is remembered in English, and any desk may ask."""

from galleria_floorplans.language import tr


def in_words(problem: str) -> str:
    """In the current language. What follows a colon is quoted from the broker or a library, and stays."""
    ours, colon, quoted = problem.partition(": ")
    return tr(ours) + colon + quoted
