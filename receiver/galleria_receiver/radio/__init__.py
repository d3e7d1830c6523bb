"""From Bluetooth adverts to readings of the museum's beacons."""
