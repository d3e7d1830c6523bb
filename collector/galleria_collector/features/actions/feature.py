from galleria_collector.features.actions import jobs, routes, service
from galleria_collector.features.feature import Feature
from galleria_collector.http.routing import routes_in
from galleria_collector.jobs.task import tasks_in

ACTIONS = Feature(
    routes=routes_in(routes),
    jobs=tasks_in(jobs),
    prepare=service.restore,
    loops={"advice on crowds": service.keep_advising},
)
