"""Values of the API that the report prints as words."""

from galleria_floorplans.language import to_tr, tr

_TERMS = frozenset(
    (
        # What people are known from.
        *(
            to_tr("beacons"),
            to_tr("the usual"),
            to_tr("gate counts"),
            to_tr("typed count"),
            to_tr("bookings"),
        ),
        *(to_tr("party sizes"), to_tr("door counters"), to_tr("a guard")),
        # Kinds of alert.
        *(
            to_tr("near capacity"),
            to_tr("over capacity"),
            to_tr("forecast"),
            to_tr("receiver"),
            to_tr("disk"),
        ),
        *(to_tr("standout"), to_tr("lain still"), to_tr("after closing"), to_tr("failure"), to_tr("broker")),
        *(to_tr("door counter"), to_tr("head count"), to_tr("clock"), to_tr("notification"), to_tr("damage")),
        to_tr("archiving"),
        # Receivers' faults.
        *(to_tr("silent"), to_tr("deaf"), to_tr("wrong key")),
        # Flags of visits.
        *(to_tr("equipment fault"), to_tr("unheard for over 25 minutes"), to_tr("lay still for hours")),
        to_tr("unheard for over 25 minutes; lay still for hours"),
    )
)


def term(value: str) -> str:
    """Any other value stays as it is, since it may be a user's text."""
    return tr(value) if value in _TERMS else value
