from galleria_collector.features.erasure import retention, routes, service
from galleria_collector.features.feature import Feature
from galleria_collector.http.routing import routes_in

ERASURE = Feature(
    routes=routes_in(routes),
    prepare=service.prepare,
    loops={
        "erasing visits": service.keep_following,
        "finishing erasures": service.keep_finishing,
        "deleting old data": retention.keep_expiring,
    },
)
