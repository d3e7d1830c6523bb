"""paho's client, made to read in blocks."""

import ssl

from paho.mqtt.client import Client

_BLOCK_BYTES = 1 << 16


class BlockReadingClient(Client):
    """paho asks its socket four times for each message, and lets go of the interpreter each time.

    `_sock_recv` is private to it. If it is ever renamed, reading still works, only more slowly.
    """

    _block = b""
    _taken = 0

    @property
    def has_unread(self) -> bool:
        """Whether bytes have left the socket but are not yet handled. Those wake nobody."""
        line = self.socket()
        return self._taken < len(self._block) or (isinstance(line, ssl.SSLSocket) and line.pending() > 0)

    def _sock_recv(self, bufsize: int) -> bytes:
        if self._taken >= len(self._block):
            self._block, self._taken = super()._sock_recv(_BLOCK_BYTES), 0
        self._taken += bufsize
        return self._block[self._taken - bufsize : self._taken]
