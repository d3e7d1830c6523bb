"""Refusals that carry an HTTP status."""

from galleria_floorplans import GalleriaError


class ApiError(GalleriaError):
    def __init__(self, status: int, message: str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.retry_after = retry_after


class StoreError(GalleriaError):
    """The database cannot do what was asked: it is full, busy, damaged or too new."""


class StoreBusy(StoreError):
    """Another program holds the database's write lock."""


class StoreDamaged(StoreError):
    """The database, or a file of the archive, is not as it was written."""
