"""The collector as a client of the museum's MQTT broker."""
