"""Finding a beacon."""
