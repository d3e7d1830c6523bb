"""The error that every package raises for a mistake a user can mend."""


class GalleriaError(Exception):
    """Shown to the user as it is, so its message names the file, the place and the remedy."""
