"""Running the collector for long, and checking that nothing grows."""
