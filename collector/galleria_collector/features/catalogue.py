"""Every feature, in the order in which they start."""

from galleria_collector.collector import Collector
from galleria_collector.features.actions.feature import ACTIONS
from galleria_collector.features.advice.feature import ADVICE
from galleria_collector.features.alerts.board import AlertBoard
from galleria_collector.features.alerts.feature import ALERTS
from galleria_collector.features.anomalies.feature import ANOMALIES
from galleria_collector.features.beacons.feature import BEACONS
from galleria_collector.features.calibration.feature import CALIBRATION
from galleria_collector.features.clearing.feature import CLEARING
from galleria_collector.features.crowding.feature import CROWDING
from galleria_collector.features.devices.feature import DEVICES
from galleria_collector.features.erasure.feature import ERASURE
from galleria_collector.features.feature import Feature
from galleria_collector.features.floor.feature import FLOOR
from galleria_collector.features.forecasts.feature import FORECASTS
from galleria_collector.features.half_hours.feature import HALF_HOURS
from galleria_collector.features.head_counts.feature import HEAD_COUNTS
from galleria_collector.features.history.feature import HISTORY
from galleria_collector.features.keys.feature import KEYS
from galleria_collector.features.monitoring.feature import MONITORING
from galleria_collector.features.museum.feature import MUSEUM
from galleria_collector.features.notifications.feature import NOTIFICATIONS
from galleria_collector.features.patterns.feature import PATTERNS
from galleria_collector.features.people.feature import PEOPLE
from galleria_collector.features.receivers.feature import RECEIVERS
from galleria_collector.features.report.feature import REPORT
from galleria_collector.features.standouts.feature import STANDOUTS
from galleria_collector.features.statistics.feature import STATISTICS
from galleria_collector.features.storage.feature import STORAGE
from galleria_collector.features.visits.feature import VISITS
from galleria_collector.http import openapi
from galleria_collector.http.routing import routes_in
from galleria_collector.ingest import routes as ingest_routes
from galleria_collector.jobs import routes as job_routes
from galleria_collector.live import routes as live_routes
from galleria_collector.live import stream

FEATURES = (
    Feature(routes=routes_in(ingest_routes, live_routes, stream, job_routes, openapi)),
    # Before ALERTS, which asks the receivers' saved state how long the collector was off.
    RECEIVERS,
    ALERTS,
    CROWDING,
    STORAGE,
    MONITORING,
    MUSEUM,
    KEYS,
    CALIBRATION,
    VISITS,
    ERASURE,
    HEAD_COUNTS,
    PEOPLE,
    DEVICES,
    NOTIFICATIONS,
    BEACONS,
    CLEARING,
    FORECASTS,
    ACTIONS,
    FLOOR,
    STANDOUTS,
    HISTORY,
    HALF_HOURS,
    STATISTICS,
    PATTERNS,
    ANOMALIES,
    ADVICE,
    REPORT,
)

# By path, which puts `/v1/things/fixed` before `/v1/things/{id}`.
ROUTES = sorted(
    (each for feature in FEATURES for each in feature.routes), key=lambda each: (each.path, each.method)
)
TASKS = [task for feature in FEATURES for task in feature.jobs]
ALERT_SOURCES = {name: source for feature in FEATURES for name, source in feature.alert_sources.items()}
LOOPS = {name: loop for feature in FEATURES for name, loop in feature.loops.items()}


async def prepare(collector: Collector) -> None:
    for feature in FEATURES:
        if feature.prepare is not None:
            await feature.prepare(collector)
    collector.state(AlertBoard).sources.update(ALERT_SOURCES)
