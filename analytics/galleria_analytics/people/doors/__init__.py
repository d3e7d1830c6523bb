"""Door counters: what they have said, how they err, and which of them have failed."""
