"""Each room's last half hour and its next, for the floor plan."""
