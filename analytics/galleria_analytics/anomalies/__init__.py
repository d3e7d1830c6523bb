"""Visits that stand out, and why."""
