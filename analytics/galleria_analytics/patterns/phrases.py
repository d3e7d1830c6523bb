"""A pattern's description as phrases in no language, and those phrases in the reader's words."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.stats.words import listing, span
from galleria_floorplans.language import tr, tr_as, tr_n

MOST_NAMED = 3
_MOST_LEGS = 4

PhraseKind = Literal[
    "through",
    "wing",
    "back",
    "more",
    "clockwise",
    "anticlockwise",
    "via",
    "mostly",
    "scattered",
    "only",
    "text",
    "skips",
    "misses",
    "extent",
    "ends",
    "first",
    "after",
    "lingers",
    "lasts",
    "usually",
    "variant",
    "alike",
]
_LEGS = ("through", "wing", "back", "more", "clockwise", "anticlockwise", "via", "mostly", "scattered")


class Phrase(TypedDict):
    """`names` are of wings and rooms. `number` is a count, a share or seconds, as the `kind` needs."""

    kind: PhraseKind
    names: list[str]
    number: Annotated[float, Field(ge=0, le=1e12, allow_inf_nan=False)]


class RouteWords(TypedDict):
    """`sentence` is the `outline` and then the `details`, which tell similar routes apart.

    All three are the `phrases` in words.
    """

    sentence: str
    outline: str
    details: list[str]
    phrases: list[Phrase]


def phrase(kind: PhraseKind, *names: str, number: float = 0) -> Phrase:
    return {"kind": kind, "names": list(names), "number": float(number)}


def worded(phrases: Sequence[Phrase]) -> RouteWords:
    outline = _outline([_leg(each) for each in phrases if each["kind"] in _LEGS])
    if any(each["kind"] == "only" for each in phrases):
        outline = tr("{route} only", route=outline)
    outline = outline[:1].upper() + outline[1:]
    details = [_detail(each) for each in phrases if each["kind"] not in (*_LEGS, "only")]
    sentence = "; ".join([outline, *details])
    return {"sentence": sentence, "outline": outline, "details": details, "phrases": list(phrases)}


def route_words(outline: str, details: Sequence[str] = ()) -> RouteWords:
    """For words that are already made, and so read the same in every language."""
    return worded([phrase("through", outline), *(phrase("text", detail) for detail in details)])


def with_detail(words: RouteWords, detail: Phrase) -> RouteWords:
    return worded([*words["phrases"], detail])


def _outline(legs: Sequence[str]) -> str:
    outline = legs[0] if legs else ""
    for leg in legs[1:_MOST_LEGS]:
        outline = tr("{route}, then {leg}", route=outline, leg=leg)
    return tr("{route} and on", route=outline) if len(legs) > _MOST_LEGS else outline


def _leg(leg: Phrase) -> str:
    # A file may hold fewer names than the kind needs.
    wing, first, second, last, *_ = *leg["names"], "", "", "", ""
    match leg["kind"]:
        case "wing":
            return wing or tr("the main wing")
        case "back":
            return tr_as("route", "back")
        case "more":
            return tr("more of {wing}", wing=wing)
        case "clockwise":
            return tr("{wing} clockwise from {room}", wing=wing, room=first).strip()
        case "anticlockwise":
            return tr("{wing} anticlockwise from {room}", wing=wing, room=first).strip()
        case "via":
            rooms = {"first": first, "second": second, "last": last}
            return tr("{wing} from {first} via {second} to {last}", wing=wing, **rooms).strip()
        case "mostly" if leg["number"]:
            rooms_named = ", ".join(leg["names"])
            return tr_n(
                "Mostly {rooms} and {n} more room",
                "Mostly {rooms} and {n} more rooms",
                leg["number"],
                rooms=rooms_named,
            )
        case "mostly":
            return tr("Mostly {rooms}", rooms=listing(leg["names"]))
        case "scattered":
            return tr("Visits with no room in common")
        case _:
            return ", ".join(leg["names"])


def _detail(detail: Phrase) -> str:
    names, number = detail["names"], detail["number"]
    room, other, *_ = *names, "", ""
    match detail["kind"]:
        case "skips":
            unnamed = [tr_n("{n:,} room", "{n:,} rooms", number)] if number else []
            return tr("skips {rooms}", rooms=listing([*names, *unnamed]))
        case "misses":
            return tr("misses {rooms}", rooms=listing(names))
        case "extent":
            return tr_n(
                "{n:,} room from {first} to {last}",
                "{n:,} rooms from {first} to {last}",
                number,
                first=room,
                last=other,
            )
        case "ends":
            return tr("ends in {room}", room=room)
        case "first":
            return tr("{room} first", room=room)
        case "after":
            return tr("{room} after {other}", room=room, other=other)
        case "lingers":
            return tr("lingers in {room}", room=room)
        case "lasts":
            return span(number)
        case "usually":
            return tr("usually {time}", time=span(number))
        case "variant":
            return tr("variant {number}", number=round(number))
        case "alike":
            return tr("{share:.0%} alike", share=number)
        case _:
            return room
