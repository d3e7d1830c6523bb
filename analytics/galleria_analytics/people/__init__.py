"""How many people are in each room, from beacons, counts, hand-outs and what is usual."""
