"""Real head counts."""
