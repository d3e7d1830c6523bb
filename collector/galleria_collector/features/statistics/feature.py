from galleria_collector.features.feature import Feature
from galleria_collector.features.statistics import jobs, routes
from galleria_collector.http.routing import routes_in
from galleria_collector.jobs.task import tasks_in

STATISTICS = Feature(routes=routes_in(routes), jobs=tasks_in(jobs))
