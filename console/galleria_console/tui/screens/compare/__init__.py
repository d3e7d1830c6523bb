"""The days before and after a change."""
