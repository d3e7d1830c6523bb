"""Typical routes, and visitors who walk together."""
