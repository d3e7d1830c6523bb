"""Clearing the museum."""
