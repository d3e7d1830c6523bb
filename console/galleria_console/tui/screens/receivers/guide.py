"""The screen's keys, and what its help says."""

from textual.binding import Binding, BindingType

from galleria_floorplans.language import to_tr

ABOUT = to_tr(
    "Each receiver's state and health, worst first, and the beacons that need attention. The survey "
    "finds what is misplaced from the last hour of visitors. Devices has the door counters, the MQTT "
    "broker, the chats, the collector's disk and archive, and whatever talks but is not used."
)
TERMS = (
    (to_tr("deaf"), to_tr("it posts packets, but hears no Bluetooth device at all")),
    (to_tr("silent"), to_tr("no packet for half a minute")),
    (to_tr("catching up"), to_tr("it is sending what it kept while cut off")),
    (to_tr("wrong key"), to_tr("its packets are refused; it keeps them until it has the right key")),
    (to_tr("Last"), to_tr("time since its last packet")),
    (to_tr("Delay"), to_tr("from hearing a beacon to that being stored")),
    (to_tr("Clock"), to_tr("how far its clock is ahead (+) or behind (-); sightings are corrected")),
    (to_tr("adverts/s"), to_tr("Bluetooth signals heard each second, from beacons and from anything else")),
    (to_tr("Gain"), to_tr("how much louder than the average it hears; the tracker allows for that")),
    (to_tr("Fingerprint"), to_tr("tells keys apart without giving them away")),
)
BINDINGS: list[BindingType] = [
    Binding("v", "view", to_tr("view"), tooltip=to_tr("switch between the receivers' health and their keys")),
    Binding(
        "d",
        "devices",
        to_tr("devices"),
        tooltip=to_tr("door counters, the broker, chats, the disk and archive"),
    ),
    Binding(
        "t",
        "test",
        to_tr("test chats"),
        tooltip=to_tr("in Devices: send a test message to every chat and pager"),
    ),
    Binding(
        "s",
        "survey",
        to_tr("survey"),
        tooltip=to_tr("find misplaced, loud and deaf receivers in the last hour"),
    ),
    Binding(
        "n",
        "new_key",
        to_tr("new key"),
        tooltip=to_tr("give the picked receiver a key, in place of any it has"),
    ),
    Binding("x", "revoke", to_tr("revoke"), tooltip=to_tr("revoke the picked receiver's key")),
    Binding(
        "tab", "app.focus_next", to_tr("beacons"), tooltip=to_tr("move between the two lists"), show=False
    ),
    Binding("r", "reload", to_tr("refresh"), tooltip=to_tr("ask the collector again now"), show=False),
]
