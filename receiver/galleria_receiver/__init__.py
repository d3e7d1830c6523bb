"""The Raspberry Pi receiver."""
