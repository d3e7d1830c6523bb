from galleria_collector.features.devices import alerts, posting, routes
from galleria_collector.features.devices.mqtt import broker
from galleria_collector.features.feature import Feature
from galleria_collector.http.routing import routes_in

DEVICES = Feature(
    routes=routes_in(posting, routes),
    alert_sources={"the MQTT broker": alerts.watch_broker, "the counters' clocks": alerts.watch_clocks},
    loops={"listening to the MQTT broker": broker.keep_listening},
)
