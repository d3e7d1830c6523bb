"""Long work, run in worker processes so that it never delays a packet or a key."""
