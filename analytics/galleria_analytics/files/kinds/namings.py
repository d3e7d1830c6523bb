"""What columns are called that several kinds of file have."""

from galleria_analytics.files.names import Naming

_WHEN = "time, date, hour, slot"
TIME = Naming(
    "time:5, date:3, hour:3", f"{_WHEN}, event, seconds, check, receiver, sensor, value, end, order"
)
START = Naming(
    "start:6, in:6, entrance:6, time:2, date:2",
    f"{_WHEN}, visit, room, check, duration:-2, start, in, entrance",
)
END = Naming("end:6, out:6", f"{_WHEN}, visit, room, check, duration, end, out")
ROOM = Naming("room:5", "room, name, id, number")
ENTRANCE = Naming("entrance:5, door:4, room:2", "entrance, door, name, id, number")
BEACON = Naming(
    "beacon:7, mac:5, address:4, uuid:3, device:3, guide:3, person:3, minor:2, id:1.5, name:0.5",
    "beacon, mac:1, address, device, guide, id:1, number, name",
)
SENSOR = Naming(
    "sensor:3, serial:3, device:3, mac:3", "sensor, serial, device, mac, address, id, number, name"
)
