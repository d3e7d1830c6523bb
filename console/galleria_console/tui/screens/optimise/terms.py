"""What the help says of the words on the advice pages."""

from collections.abc import Sequence

from galleria_floorplans.language import to_tr

_SHARED = (
    (
        to_tr("twin"),
        to_tr("the simulated museum behind these figures; its visitors walk like the measured ones"),
    ),
    (to_tr("today"), to_tr("the entries as they are now, from the plan's tickets or the measured days")),
    (
        to_tr("Minutes over"),
        to_tr("expected minutes a day that a room holds more than its capacity, added up over rooms"),
    ),
    (
        to_tr("Simulated"),
        to_tr("the same, checked by simulating whole days, with the range that is 90% sure"),
    ),
    (
        to_tr("within the noise"),
        to_tr("the gain is too small to tell from chance and from the doubt in the measured visits"),
    ),
    (
        to_tr("Max wait"),
        to_tr("the longest at the door, if everyone comes on time; needs admit_per_minute in the plan"),
    ),
    (to_tr("busy day"), to_tr("the count that is passed on one day in twenty")),
)
SCHEME_TERMS: Sequence[tuple[str, str]] = (
    *_SHARED,
    (
        to_tr("Swing"),
        to_tr("how far the rooms' counts stray from their daily average; lower is steadier"),
    ),
    (
        to_tr("Study"),
        to_tr("a yardstick: the published study's 100 visitors every 30 minutes, with no time limit"),
    ),
)
SPLIT_TERMS = (
    ("57/10/33", to_tr("a split: the percent of visitors at each entrance, in the order of the table")),
    *_SHARED,
    (
        to_tr("Days over"),
        to_tr("the share of days on which the room is over capacity at its busiest moment"),
    ),
    (
        to_tr("Room's ideal"),
        to_tr("the split that suits it alone; Here and All rooms are the minutes over with it"),
    ),
)
