"""A Signal K server's WebSocket, as a stream with one message a line."""

import contextlib
import logging
from urllib.parse import urlsplit

from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from onboard.sensors.streams import CONNECT_S, Stream

_PATH, _QUERY = "/signalk/v1/stream", "subscribe=none&sendCachedValues=false"
_LONGEST_BYTES, _CLOSE_S = 2**20, 0.5
_SILENT = logging.Logger(__name__, logging.CRITICAL)  # the link's trouble says it once


class WebSocket(Stream):
    def __init__(self, url: str) -> None:
        parts = urlsplit(url)
        url = parts._replace(path=parts.path.rstrip("/") or _PATH, query=parts.query or _QUERY).geturl()
        self._stack = contextlib.ExitStack()
        self._connection = self._stack.enter_context(
            connect(
                url,
                proxy=None,
                compression=None,
                open_timeout=CONNECT_S,
                close_timeout=_CLOSE_S,
                ping_interval=None,
                max_size=_LONGEST_BYTES,
                logger=_SILENT,
            )
        )

    def read(self, within_s: float, gather_s: float = 0.0) -> bytes:
        """Messages come whole, so there is nothing to gather."""
        chunk, count = bytearray(), 0
        try:
            while len(chunk) < self.chunk_bytes:
                message = self._connection.recv(0 if chunk else within_s, decode=False)
                count += 1
                chunk += (message.translate(None, b"\r\n") if message.startswith(b"{") else message) + b"\n"
        except TimeoutError:
            pass
        except ConnectionClosed:
            if not chunk:
                raise EOFError from None
        self.has_more = count > 1 and len(chunk) >= self.chunk_bytes
        return bytes(chunk)

    def write(self, data: bytes) -> None:
        self._connection.send(data.decode().strip())

    def close(self) -> None:
        self._stack.close()
