from galleria_collector.features.feature import Feature
from galleria_collector.features.people import counters, desk_notes, routes, service
from galleria_collector.http.routing import routes_in

PEOPLE = Feature(
    routes=routes_in(routes),
    alert_sources={"door counters": counters.watch_counters},
    loops={
        "reading the counts": service.keep_supplying,
        "learning what is usual": service.keep_learning,
        "noting parties": desk_notes.keep_matching,
    },
)
