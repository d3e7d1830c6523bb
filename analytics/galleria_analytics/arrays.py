"""Array types, and the conventions that every record shares."""

from collections.abc import Callable, Sequence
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


def joined(parts: Sequence[NDArray[Any]], dtype: type[np.generic]) -> NDArray[Any]:
    """Like `np.concatenate`, but one part is not copied, and none gives an empty array."""
    return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0, dtype), *parts])


def no_progress(share: float) -> None:
    """The Progress of a caller who is not watching."""
