"""The server: it stores packets, tracks rooms live and runs jobs."""
