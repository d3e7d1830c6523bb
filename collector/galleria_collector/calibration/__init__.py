"""What calibration keeps in the store: labels from walks, staff beacons and models."""
