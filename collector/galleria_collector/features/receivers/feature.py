from galleria_collector.features.feature import Feature
from galleria_collector.features.receivers import alerts, jobs, routes, service
from galleria_collector.http.routing import routes_in
from galleria_collector.jobs.task import tasks_in

RECEIVERS = Feature(
    routes=routes_in(routes),
    jobs=tasks_in(jobs),
    alert_sources={"receivers": alerts.watch_receivers},
    prepare=service.restore,
    loops={"the log of receivers": service.keep_logging},
)
