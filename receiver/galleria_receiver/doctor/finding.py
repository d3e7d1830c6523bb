"""What one check found."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["ok", "warn", "fail", "skip"]


@dataclass(frozen=True)
class Finding:
    status: Verdict
    detail: str
    fix: str | None = None
    """The command that mends it, or failing that the one that shows more."""
