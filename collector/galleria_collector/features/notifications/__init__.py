"""Urgent alerts, sent to the museum's chat, pagers and mail."""
