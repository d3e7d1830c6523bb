"""Long runs of the real collector: killed at random moments, and left running. See docs/reference/soak.md."""
