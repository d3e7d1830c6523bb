"""Alerts: what is watched, how an alert rises and clears, its log, and the webhook."""
