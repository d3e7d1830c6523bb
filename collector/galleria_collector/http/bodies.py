"""What requests and jobs take, and how a mistake in it is put into words."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from galleria_analytics.files import parse_time
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr

MOST_ROWS = 10_000

_Row = TypeVar("_Row")
_Read = TypeVar("_Read")


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


class Period(Body):
    start: str | None = Field(None, max_length=64, description="ISO 8601; the start of today by default")
    end: str | None = Field(None, max_length=64, description="ISO 8601; the end of today by default")

    def bounds(self, plan: Plan, now: float) -> tuple[float, float]:
        midnight, next_midnight = plan.day_bounds(plan.local(now).date())
        start = midnight if self.start is None else parse_time(self.start, plan)
        end = next_midnight if self.end is None else parse_time(self.end, plan)
        if end <= start:
            raise GalleriaError(
                tr("The period must end after it starts. Give a later end or an earlier start.")
            )
        return start, end


Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], given: object) -> Model:
    """From JSON text as bytes, or from what was parsed already."""
    try:
        return model.model_validate_json(given) if isinstance(given, bytes) else model.model_validate(given)
    except ValidationError as error:
        mistakes = error.errors(include_url=False, include_input=False)[:3]
        told = (": ".join(filter(None, (_place(mistake["loc"]), mistake["msg"]))) for mistake in mistakes)
        raise GalleriaError("; ".join(told)) from None


def _place(location: tuple[int | str, ...]) -> str:
    return ".".join(map(str, location))[:80]


def each_row(rows: Sequence[_Row], read: Callable[[_Row], _Read]) -> list[_Read]:
    values = []
    for position, row in enumerate(rows):
        try:
            values.append(read(row))
        except GalleriaError as error:
            raise GalleriaError(f"rows.{position}: {error} Nothing was stored.") from None
    return values
