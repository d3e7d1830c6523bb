from galleria_collector.features.feature import Feature
from galleria_collector.features.monitoring import clock, metrics, routes
from galleria_collector.http.routing import routes_in

MONITORING = Feature(
    routes=routes_in(routes, metrics),
    alert_sources={"the clock": clock.watch_clock},
)
