"""The receiver's own error, since it installs without the other packages."""


class ReceiverError(Exception):
    """Shown to the user as it is, so its message names the file, the place and the remedy."""


def describe(error: BaseException) -> str:
    """One line for a log or a check, even when the error has no text of its own."""
    text = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
    return " ".join(text.split()) or type(error).__name__
