"""uvicorn's fast HTTP/1.1, mended where it loses a body or waits for ever.

This reaches into uvicorn, which is why its version is pinned.
"""

import asyncio

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


class Protocol(HttpToolsProtocol):
    """Java and `curl --http2` offer an upgrade, and the parser takes all that follows for the new
    protocol. So such a request is parsed again, without its offer.
    """

    stall_seconds: float  # for a request's head to arrive
    _plain_head = b""
    _stall: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._await_head()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_awaiting_head()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        while data:
            try:
                self.parser.feed_data(data)
                data = b""
            except httptools.HttpParserError:
                self.send_400_response("This is no valid HTTP/1.1 request.")
                return
            except httptools.HttpParserUpgrade as upgrade:
                data = self._plain_head and self._plain_head + data[upgrade.args[0] :]
                self._plain_head, self.parser = b"", httptools.HttpRequestParser(self)
        if not self.cycle or self.cycle.response_complete:
            self._await_head()

    def on_headers_complete(self) -> None:
        self._stop_awaiting_head()
        if not self.parser.should_upgrade() or b"upgrade" not in dict(self.headers):
            return super().on_headers_complete()
        fields = [b"%s: %s" % field for field in self.headers if field[0] != b"upgrade"]
        version = self.parser.get_http_version().encode()
        request = b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)
        self._plain_head = b"\r\n".join([request, *fields, b"", b""])
        return None

    def on_message_complete(self) -> None:
        if not self._plain_head:
            super().on_message_complete()

    def _await_head(self) -> None:
        self._stall = self._stall or self.loop.call_later(self.stall_seconds, self.transport.close)

    def _stop_awaiting_head(self) -> None:
        if self._stall:
            self._stall.cancel()
            self._stall = None
