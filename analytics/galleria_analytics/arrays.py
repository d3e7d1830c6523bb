"""Array types, and the conventions that every record shares."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]

OUT = -1
"""In place of a room's position in the plan: not in the galleries."""

Progress = Callable[[float], None]
"""Long work calls this with the share done, from 0 to 1. It may raise to cancel the work."""


def no_progress(share: float) -> None:
    """The Progress of a caller who is not watching."""
