"""How long people stay, and where; and whether a change made a difference."""
