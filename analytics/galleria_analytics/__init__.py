"""From sightings to visits, and from visits to statistics, patterns and anomalies."""
