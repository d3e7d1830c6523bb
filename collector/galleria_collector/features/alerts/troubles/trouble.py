"""What every kind of trouble can say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from galleria_floorplans import Plan


class Words(NamedTuple):
    """Shown `now` while it lasts, `easing` while its alert waits to clear, and `afterwards` in the log."""

    now: str
    advice: str
    easing: str
    afterwards: str


@dataclass(frozen=True)
class Trouble(ABC):
    """Its fields are stored with the alert, so renaming one changes that format."""

    @abstractmethod
    def words(self, plan: Plan) -> Words: ...

    @property
    def fullness(self) -> float:
        """People as a share of capacity, if it is a crowd. The fullest room is shown first."""
        return 0.0


@dataclass(frozen=True)
class Worded(Trouble):
    """From an alert of format 1, which kept only its sentences."""

    now: str
    advice: str = ""
    easing: str = ""
    afterwards: str = ""

    def words(self, plan: Plan) -> Words:
        return Words(self.now, self.advice, self.easing, self.afterwards or self.now)


def down_words(name: str, room_name: str | None, now: str, afterwards: str, advice: str) -> Words:
    """Of a receiver or a gateway."""
    placed = f"{name} in {room_name}" if room_name else name
    return Words(f"{placed} {now}", advice, f"{name} is back", f"{placed} {afterwards}")


def listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
