"""One place that messages go to, through Apprise. Its URL is a secret, so it goes by its service's name."""

import asyncio
import concurrent.futures
import hashlib
import logging
import re
import threading
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr

if TYPE_CHECKING:
    from apprise import AppriseResult, NotifyBase

SEND_SECONDS = 20.0
_HTTP_STATUS = re.compile(r"error=([1-5]\d\d)\b")
# Chats make mentions of @name, <!channel>, <users/all> and <at>name</at>, and links of [words](address).
_HARMLESS = str.maketrans({"@": "＠", "<": "‹", ">": "›", "[": "(", "]": ")"})


def as_plain_text(text: str) -> str:
    """One line that mentions nobody, in any chat."""
    return " ".join(
        "".join(char if char.isprintable() else " " for char in text).translate(_HARMLESS).split()
    )


class Target:
    def __init__(self, name: str, url: str, service: "NotifyBase") -> None:
        self.name = name
        self.fingerprint = hashlib.sha256(url.encode(errors="replace")).hexdigest()[:12]
        self._service = service

    async def send(self, title: str, lines: Iterable[str], urgent: bool) -> str | None:
        """What went wrong, if anything. On a thread of its own, which neither others nor an exit wait for."""
        outcome: concurrent.futures.Future[str | None] = concurrent.futures.Future()
        outcome.set_running_or_notify_cancel()
        message = (as_plain_text(title), "\n".join(map(as_plain_text, lines)), urgent)
        threading.Thread(target=lambda: outcome.set_result(self._send(*message)), daemon=True).start()
        try:
            # Not wait_for: before Python 3.12 it can swallow the cancellation that stops the collector.
            async with asyncio.timeout(2 * SEND_SECONDS):
                return await asyncio.wrap_future(outcome)
        except TimeoutError:
            return to_tr("it does not answer")

    def _send(self, title: str, body: str, urgent: bool) -> str | None:
        from apprise import Apprise, NotifyFormat, NotifyType

        kind = NotifyType.FAILURE if urgent else NotifyType.INFO
        try:
            result = Apprise(self._service).notify(body, title, kind, NotifyFormat.TEXT, timeout=SEND_SECONDS)
            return None if result else _problem(result)
        except Exception as error:
            return f"Apprise met an unexpected error ({type(error).__name__})"


def targets_of(urls: Iterable[str]) -> list[Target]:
    """It connects to none of them."""
    if not (urls := list(dict.fromkeys(urls))):
        return []
    from apprise import Apprise, AppriseAsset

    # Both quote addresses and replies in their logs.
    for library in ("apprise", "urllib3"):
        logging.getLogger(library).propagate = False
        logging.getLogger(library).addHandler(logging.NullHandler())
    asset = AppriseAsset(
        app_id="Galleria", app_desc="Galleria", image_url_mask="", image_url_logo="", app_url=""
    )
    targets = []
    for position, url in enumerate(urls, 1):
        try:
            with warnings.catch_warnings():
                # Its mail service imports this where Python still has it, and does without elsewhere.
                warnings.filterwarnings("ignore", "'imghdr' is deprecated", DeprecationWarning)
                service = Apprise.instantiate(url, asset)
        except Exception:
            service = None
        if service is None:
            raise GalleriaError(
                f"Address {position} to notify is not one that Apprise can use. It should look like "
                "discord://ID/TOKEN or ntfys://HOST/TOPIC; docs/reference/notifications.md has more. "
                "For a web address of your own, use --webhook."
            )
        name = f"{service.service_name} (address {position})" if len(urls) > 1 else str(service.service_name)
        targets.append(Target(name, url, service))
    return targets


def _problem(result: "AppriseResult") -> str:
    """Of Apprise's own words only a status is passed on, since they may hold the secret."""
    said = " ".join(entry.message for entry in result.logs())
    if found := _HTTP_STATUS.search(said):
        return f"it answers {found[1]}"
    return to_tr("it cannot be reached, or does not take the message")
