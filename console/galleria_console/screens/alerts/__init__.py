"""Alerts and their log."""
