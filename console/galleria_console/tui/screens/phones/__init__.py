"""Pairing and revoking guards' phones."""
