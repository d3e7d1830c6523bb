"""The page for a guard's phone, what it may ask and do, and pairing it."""
