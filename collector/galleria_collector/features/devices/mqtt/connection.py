"""One connection to the broker. paho speaks the protocol, and the event loop watches its socket."""

import asyncio
import socket
import ssl
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from paho.mqtt.client import Client, ConnectFlags, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from galleria_collector.clock import SystemClock
from galleria_collector.features.devices.mqtt.address import BrokerAddress
from galleria_collector.features.devices.mqtt.client import BlockReadingClient
from galleria_collector.features.devices.mqtt.freshness import Freshness
from galleria_collector.features.devices.mqtt.topics import TOPICS
from galleria_floorplans.language import to_tr

CONNECT_SECONDS = 4.0
ANSWER_SECONDS = 10.0
"""Then it connects afresh, which also sheds a backlog of sightings that are too old to use."""
MOST_UNACKNOWLEDGED = 50_000
_ASK_SECONDS = 0.5
_READS_AT_ONCE = 200
_QUESTION = "galleria/no such topic/"  # untranslated
"""Unsubscribing from this changes nothing, needs no right to publish, and is always answered."""
_real_seconds = SystemClock().monotonic


class LinkLost(Exception):
    """Says why in English, for `problems.in_words`."""


@dataclass
class Receipt:
    """Owed to the broker for a message of QoS 1. They go in order, each once it is `due`."""

    number: int
    due: bool = False


class Message(NamedTuple):
    topic: str
    body: bytes
    fresh: bool
    receipt: Receipt | None


class Connection:
    def __init__(self, address: BrokerAddress, client_id: str, deliver: Callable[[Message], None]) -> None:
        self.subscribed = asyncio.Event()
        self._address, self._deliver = address, deliver
        self._loop = asyncio.get_running_loop()
        self._freshness = Freshness()
        self._owed: deque[Receipt] = deque()
        self._lost: asyncio.Future[BaseException] = self._loop.create_future()
        self._reading_on: asyncio.Handle | None = None
        client = self._client = BlockReadingClient(
            CallbackAPIVersion.VERSION2,
            client_id,
            clean_session=False,
            reconnect_on_failure=False,
            manual_ack=True,
        )
        client.connect_timeout = CONNECT_SECONDS
        client.username_pw_set(address.user, address.password)
        if address.tls:
            client.tls_set_context(address.tls)
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_message, client.on_unsubscribe = self._on_message, self._on_answer
        client.on_socket_close = lambda _client, _data, closing: self._stop_reading()
        self._watched: int | None = None

    async def run(self) -> None:
        """Ends only by raising, as a rule LinkLost."""
        client = self._client
        try:
            # paho gives a TLS handshake as long as the keep-alive.
            await asyncio.to_thread(
                client.connect, self._address.host, self._address.port, int(CONNECT_SECONDS)
            )
        except OSError as error:
            raise LinkLost(_why(error)) from None
        try:
            if not isinstance(line := client.socket(), socket.socket):
                raise LinkLost(to_tr("it closes the connection"))
            self._watched, began = line.fileno(), time.monotonic()
            self._loop.add_reader(self._watched, self._read)
            while not (await asyncio.wait([self._lost], timeout=_ASK_SECONDS))[0]:
                self._keep_alive(began)
            raise self._lost.result()
        finally:
            self._stop_reading()
            client.disconnect()
            if line := client.socket():
                line.close()

    def send_receipts(self) -> None:
        before = self._freshness.acknowledged
        while self._owed and self._owed[0].due and self._watched is not None:
            self._client.ack(self._owed.popleft().number, 1)
            self._freshness.acknowledged += 1
        # Asked at once, so that the end of a backlog is known at once.
        if self._freshness.catching_up and self._freshness.acknowledged > before:
            self._ask()

    def _keep_alive(self, began: float) -> None:
        asked_at = self._freshness.asked_at
        unanswered = asked_at is not None and _real_seconds() - asked_at > ANSWER_SECONDS
        if unanswered or (not self._client.is_connected() and time.monotonic() - began > CONNECT_SECONDS):
            self._lose(LinkLost(to_tr("it does not answer")))
        self._ask()
        if self._client.want_write():
            self._client.loop_write()
        if self._client.loop_misc():
            self._lose(LinkLost(to_tr("it does not answer")))

    def _ask(self) -> None:
        if self.subscribed.is_set() and self._freshness.asked_at is None and self._watched is not None:
            self._freshness.ask(_real_seconds())
            self._client.unsubscribe(_QUESTION)

    def _read(self) -> None:
        """paho reads one packet a call. In a flood the rest of the collector gets its turn in between."""
        client = self._client
        try:
            for _ in range(_READS_AT_ONCE):
                if self._watched is None:
                    return
                if client.loop_read():
                    if self._address.tls or self.subscribed.is_set():
                        raise LinkLost(to_tr("it closed the connection"))
                    raise LinkLost(to_tr("it closed the connection; it may want mqtts://"))
                if not client.has_unread:
                    break
            if client.want_write():
                client.loop_write()
            self.send_receipts()
        except Exception as error:
            self._lose(error)
        if client.has_unread and self._reading_on is None:
            self._reading_on = self._loop.call_soon(self._read_on)

    def _read_on(self) -> None:
        self._reading_on = None
        self._read()

    def _lose(self, error: BaseException) -> None:
        self._stop_reading()
        if not self._lost.done():
            self._lost.set_result(error)

    def _stop_reading(self) -> None:
        if self._watched is not None:
            self._loop.remove_reader(self._watched)
            self._watched = None

    def _on_connect(self, client: Client, _: Any, flags: ConnectFlags, reason: ReasonCode, __: Any) -> None:
        if reason.is_failure:
            login = reason.getName() in ("Not authorized", "Bad user name or password")
            why = (
                to_tr("it refuses the user name or password")
                if login
                else to_tr("it answers") + f": {reason}"
            )
            self._lose(LinkLost(why))
            return
        if not flags.session_present:
            self._freshness.start_empty(_real_seconds())
        client.subscribe([(topic.filter, topic.qos) for topic in TOPICS])

    def _on_subscribe(self, client: Client, _: Any, number: int, reasons: list[ReasonCode], __: Any) -> None:
        # A broker that allows only the topics of the museum's own makes is in order.
        if all(reason.is_failure for reason in reasons):
            self._lose(LinkLost(to_tr("it lets this user read none of the devices' topics")))
        else:
            self.subscribed.set()
            self._ask()

    def _on_answer(self, *_: Any) -> None:
        self._freshness.answer()

    def _on_message(self, client: Client, _: Any, message: MQTTMessage) -> None:
        receipt = Receipt(message.mid) if message.qos else None
        if receipt:
            self._owed.append(receipt)
            self._freshness.receive()
            if len(self._owed) > MOST_UNACKNOWLEDGED:
                raise LinkLost(to_tr("it sends faster than the disk can store"))
        fresh = not (message.retain or message.dup) and self._freshness.is_fresh(message.qos, _real_seconds())
        self._deliver(Message(message.topic, bytes(message.payload), fresh, receipt))


def _why(error: OSError) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            to_tr("its certificate is not trusted (see --mqtt-ca)") + ": " + error.verify_message.rstrip(".")
        )
    if isinstance(error, ssl.SSLError | ConnectionResetError):
        return to_tr("it does not speak TLS on that port")
    if isinstance(error, socket.gaierror):
        return to_tr("no machine has that name")
    return (
        to_tr("nothing listens on that port")
        if isinstance(error, ConnectionRefusedError)
        else to_tr("it does not answer")
    )
