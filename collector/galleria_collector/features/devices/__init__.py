"""Other makers' beacon gateways and door counters, over HTTP and MQTT."""
