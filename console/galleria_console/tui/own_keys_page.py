"""A job's page that offers its own keys first."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import ActiveBinding

from galleria_console.tui.job_page import JobPage, Result


class OwnKeysPage(JobPage[Result]):
    """The key bar has room for a few keys only, and the inherited ones would fill it."""

    FIRST_KEYS: ClassVar[Sequence[str]] = ()

    @property
    def active_bindings(self) -> dict[str, ActiveBinding]:
        bindings = super().active_bindings
        return {key: bindings[key] for key in self.FIRST_KEYS if key in bindings} | bindings
