from galleria_collector.features.feature import Feature
from galleria_collector.features.floor import files, phones, routes
from galleria_collector.http.routing import routes_in

FLOOR = Feature(routes=routes_in(files, routes, phones))
