"""Killing the collector at random moments, and checking after each kill that nothing is lost."""
