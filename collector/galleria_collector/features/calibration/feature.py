from galleria_collector.features.calibration import jobs, learning, routes, service
from galleria_collector.features.feature import Feature
from galleria_collector.http.routing import routes_in
from galleria_collector.jobs.task import tasks_in

CALIBRATION = Feature(
    routes=routes_in(routes),
    jobs=[*tasks_in(jobs), learning.learn],
    prepare=service.prepare,
    loops={"loading the room model": service.keep_following, "learning the site": learning.keep_learning},
)
