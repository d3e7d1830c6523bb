"""Advice on entrances and tickets: searched over kernels, then confirmed by simulating whole days."""
