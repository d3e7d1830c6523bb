"""What HTTP and MQTT share: who a device is, and whether its report fits its place in the plan."""

from galleria_collector.collector import Collector
from galleria_collector.errors import ApiError
from galleria_collector.features.devices.counters import Counters
from galleria_collector.features.devices.gateways import Gateways
from galleria_collector.features.devices.makes.report import CounterReport, Report
from galleria_collector.features.devices.names import Names
from galleria_collector.features.devices.refusals import Refusals
from galleria_collector.limits import Meter
from galleria_floorplans.language import to_tr

NOT_IN_PLAN = to_tr(
    "It is not in the plan. Add it to a room's receivers, or as [counters.NAME], or rename it."
)


class Devices:
    def __init__(self, collector: Collector) -> None:
        self.names = Names(collector.plan)
        self.gateways = Gateways(collector)
        self.counters = Counters(collector)
        self.refusals = Refusals(collector)
        self._posts = Meter(collector.limits.packets)
        self._messages = Meter(collector.limits.device_messages)
        self._bytes = Meter(collector.limits.device_bytes)

    def check_rate(self, name: str, size: int, posted: bool) -> None:
        if wait := (self._posts if posted else self._messages).take(name) or self._bytes.take(name, size):
            raise ApiError(
                429, to_tr("It sends too much. Have it report less often, or filter what it relays."), wait
            )

    def check_kind(self, name: str, report: Report) -> None:
        if isinstance(report, CounterReport) and name not in self.counters.statuses:
            raise ApiError(
                422, to_tr("It sends door counts, but is no counter in the plan. Add it as [counters.NAME].")
            )
        if not isinstance(report, CounterReport) and name in self.counters.statuses:
            raise ApiError(
                422, to_tr("It sends sightings, but is a door counter in the plan. Check its name.")
            )
