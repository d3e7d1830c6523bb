"""From a signed body to rows on disk."""
