"""Figures for Prometheus. They count rooms and receivers, and never name a beacon."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector as Source

from galleria_collector.collector import Collector
from galleria_collector.features.storage.damage import Checks
from galleria_collector.features.storage.disk import Disk
from galleria_collector.http.routing import Call, route
from galleria_collector.live.picture import RoomCount
from galleria_collector.live.receivers import DOWN

_Samples = Iterable[tuple[tuple[object, ...], float | None]]


class Metrics(Source):
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self.registry = CollectorRegistry()
        self.registry.register(self)
        self.registry.register(collector.ingest.commit_seconds)
        ProcessCollector(registry=self.registry)

    def collect(self) -> Iterator[Metric]:
        yield from self._traffic()
        yield from self._museum()
        yield from self._receivers()

    def _traffic(self) -> Iterator[Metric]:
        collector = self._collector
        counts, store = collector.ingest.counts, collector.store
        packets = {outcome: counts[outcome] for outcome in ("stored", "repeated")}
        sightings = {"stored": counts["sightings"], "rejected": counts["rejected"]}
        yield _counter("packets", "Packets taken", "outcome", _by_name(packets))
        yield _counter("sightings", "Sightings in new packets", "outcome", _by_name(sightings))
        yield _counter("responses", "HTTP responses", "status", _by_name(collector.responses))
        yield _counter("jobs", "Jobs ended", "kind state", collector.jobs.outcomes.items())
        yield _single("jobs_waiting", "Jobs queued or running", collector.jobs.unfinished())
        yield _single("streams", "Consoles connected", collector.live.feed.readers)
        yield _single("storage_failing", "1 while the disk refuses packets", bool(collector.ingest.failure))
        yield _single("database_bytes", "Size of the database and its log", store.database_bytes())
        yield _single("archive_bytes", "Size of the archive", sum(day.bytes for day in store.archive.days()))
        damaged = len(store.archive.damaged) + collector.state(Checks).database_damaged
        yield _single("damaged_files", "Of the database and the archive", damaged)
        yield _single("disk_free_bytes", "Free space beside the database", store.free_bytes())
        hours = collector.state(Disk).hours_left
        yield _single("disk_days_left", "Until the disk is full, if it is filling", hours and hours / 24)

    def _museum(self) -> Iterator[Metric]:
        live = self._collector.live
        rooms = live.picture.rooms.items()
        for key, (meaning, figure) in _ROOM_FIGURES.items():
            yield _gauge(f"room_{key}", meaning, "room", (((room,), figure(count)) for room, count in rooms))
        yield _gauge("beacons", "Tracked beacons", "state", _by_name(live.reading.states))
        plan, counters = self._collector.plan, live.picture.counters
        sound = ((tuple(map(plan.id_of, each.door)), each.fault is None) for each in counters)
        yield _gauge("counter_in_use", "1 unless the door's counter is set aside", "from to", sound)
        yield _single("data_age_seconds", "Since the last packet", live.picture.data_age)
        counted_at = live.reading.now - live.reading.offset
        yield _single(
            "live_age_seconds", "Since the live counts", self._collector.clock.monotonic() - counted_at
        )
        yield _single(
            "failed_parts", "Parts of the collector that are not working", len(live.health.failures)
        )

    def _receivers(self) -> Iterator[Metric]:
        receivers = self._collector.receivers
        states = receivers.states()
        up = (((name,), state not in DOWN) for name, state in states.items())
        yield _gauge("receiver_up", "1 unless silent, deaf or on a wrong key", "receiver", up)
        yield _gauge(
            "receiver_state", "1 for its state", "receiver state", ((pair, 1) for pair in states.items())
        )
        for key, meaning in _RECEIVER_FIGURES.items():
            figures = (((name,), getattr(receivers.statuses[name], key)) for name in states)
            yield _gauge(f"receiver_{key}_seconds", meaning, "receiver", figures)


_ROOM_FIGURES: dict[str, tuple[str, Callable[[RoomCount], float | None]]] = {
    "beacons": ("Tracked beacons in the room", lambda count: count.beacons),
    "people": ("Estimated people in the room", lambda count: count.people),
    "people_low": ("The low end of the people's 90% band", lambda count: count.low),
    "people_high": ("The high end of the people's 90% band", lambda count: count.high),
    "over_chance": ("The chance that the room is over capacity", lambda count: count.over),
    "capacity": ("People that the room may hold", lambda count: count.capacity),
    "uncertain": ("1 while the room's receivers or counters are down", lambda count: count.uncertain),
}
_RECEIVER_FIGURES = {"delay": "From sighting to storage", "clock_offset": "How far its clock is ahead"}


def _by_name(values: Mapping[str, int] | Mapping[int, int]) -> _Samples:
    return (((name,), value) for name, value in values.items())


def _single(name: str, meaning: str, value: float | None) -> Metric:
    return _gauge(name, meaning, "", [((), value)])


def _gauge(name: str, meaning: str, labels: str, samples: _Samples) -> Metric:
    return _filled(GaugeMetricFamily(f"galleria_{name}", meaning, labels=labels.split()), samples)


def _counter(name: str, meaning: str, labels: str, samples: _Samples) -> Metric:
    return _filled(CounterMetricFamily(f"galleria_{name}", meaning, labels=labels.split()), samples)


def _filled(family: GaugeMetricFamily | CounterMetricFamily, samples: _Samples) -> Metric:
    for labels, value in samples:
        if value is not None:
            family.add_metric(list(map(str, labels)), float(value))
    return family


@route("GET", "/metrics", "Figures for Prometheus", reply=str, media_type="text/plain")
async def metrics(call: Call) -> web.Response:
    """In Prometheus's text format."""
    text = generate_latest(call.collector.state(Metrics).registry)
    return web.Response(body=text, headers={"Content-Type": CONTENT_TYPE_LATEST})
