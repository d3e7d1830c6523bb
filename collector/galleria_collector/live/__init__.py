"""The museum as it is now: who is where, and which receivers can be believed."""
