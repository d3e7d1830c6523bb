"""From sightings to acknowledged packets, by way of the spool when the collector is away."""
