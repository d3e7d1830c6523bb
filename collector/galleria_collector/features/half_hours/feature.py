from galleria_collector.features.feature import Feature
from galleria_collector.features.half_hours import routes
from galleria_collector.http.routing import routes_in

HALF_HOURS = Feature(routes=routes_in(routes))
