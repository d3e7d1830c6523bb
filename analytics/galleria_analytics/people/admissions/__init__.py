"""How many were admitted: gate counts, typed totals and bookings, checked against the beacons."""
