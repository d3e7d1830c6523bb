"""What to do now: the actions that staff have, tried on the next hour."""
