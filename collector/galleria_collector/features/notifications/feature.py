from galleria_collector.features.feature import Feature
from galleria_collector.features.notifications import routes, service
from galleria_collector.http.routing import routes_in

NOTIFICATIONS = Feature(
    routes=routes_in(routes),
    alert_sources={"notifications": service.watch_targets},
    loops={"sending notifications": service.keep_sending},
)
