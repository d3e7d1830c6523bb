"""A failure on one screen becomes a message, and never ends a guard's console."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager

from textual.css.query import NoMatches
from textual.dom import DOMNode
from textual.worker import WorkType

from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr

_SHOWN_SECONDS = 10


@contextmanager
def contained(owner: DOMNode, *, quiet: bool = False) -> Iterator[None]:
    """`quiet` keeps expected failures to itself: the notice bar already says when the collector is away."""
    app = owner.app
    try:
        yield
    except GalleriaError as error:
        if not quiet:
            app.notify(str(error), severity="error", markup=False, timeout=_SHOWN_SECONDS)
    except Exception as error:
        # A reply can land while its page is being taken down.
        if isinstance(error, NoMatches) and not (app.is_running and owner in app.screen_stack):
            return
        if app.is_headless:
            raise
        app.notify(
            tr("That did not work: {error}", error=repr(error)),
            severity="error",
            markup=False,
            timeout=_SHOWN_SECONDS,
        )


def attempt(
    owner: DOMNode, start: Callable[[], Awaitable[object]], group: str, *, quiet: bool = False
) -> None:
    """Runs in the background, in place of the group's earlier work."""

    async def guarded() -> None:
        with contained(owner, quiet=quiet):
            await start()

    work: WorkType[None] = guarded
    owner.run_worker(work, group=group, exclusive=True)
