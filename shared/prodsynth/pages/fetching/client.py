"""One HTTP request, to a checked address and within limits on time and size."""

import io
import re
import socket
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from http.client import HTTPResponse, parse_headers
from typing import Any, NamedTuple

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError

from prodsynth.pages.fetching.addresses import Resolver, Target, checked_addresses
from prodsynth.pages.fetching.encodings import unpacked
from prodsynth.pages.fetching.problems import PageProblem, PassingProblem
from prodsynth.settings import FetchSettings

CONNECT_SECONDS = 5.0
RESPONSE_SECONDS = 20.0
MAX_PAGE_BYTES = 10_000_000
KEPT_CONNECTIONS = 4  # a link often leads through a tracker or two


class Download(NamedTuple):
    status: int
    headers: Mapping[str, str]
    content: bytes
    cookies: Sequence[str] = ()

    @property
    def charset(self) -> str | None:
        found = re.search(r"""charset\s*=\s*["']?([\w-]+)""", self.headers.get("Content-Type", ""), re.IGNORECASE)
        return found[1] if found else None


class Client:
    """For one thread. It keeps its last connections alive."""

    def __init__(self, settings: FetchSettings, resolve: Resolver) -> None:
        self._settings = settings
        self._resolve = resolve
        self._addresses: dict[tuple[str, str, int], list[str]] = {}
        self._connections: dict[tuple[str, str, int], HTTPConnection] = {}

    def close(self) -> None:
        while self._connections:
            self._connections.popitem()[1].close()

    def check(self, target: Target) -> list[str]:
        """The target's addresses. Raises unless they may be fetched."""
        if target.origin not in self._addresses:
            allow_private = self._settings.allow_private_hosts
            self._addresses[target.origin] = checked_addresses(target, allow_private, self._resolve)
        return self._addresses[target.origin]

    def get(self, target: Target, headers: Mapping[str, str]) -> Download:
        connection = self._connections.get(target.origin)
        # The server may have closed it.
        if connection is None or not connection.is_connected:
            if connection or len(self._connections) >= KEPT_CONNECTIONS:
                self.close()
            connection = self._connections[target.origin] = _connect(target, self.check(target))
        return self._exchange(connection, target, headers)

    def _exchange(self, connection: HTTPConnection, target: Target, extra: Mapping[str, str]) -> Download:
        headers = {
            "Host": target.host_header,
            "User-Agent": self._settings.user_agent,
            "Accept": "text/html,application/xhtml+xml,*/*;q=0.5",
            "Accept-Encoding": "gzip, deflate",
            **extra,
        }
        try:
            connection.request("GET", target.path, headers=headers, preload_content=False)
            response = connection.getresponse()
            content = response.read(MAX_PAGE_BYTES + 1, decode_content=False)
            if len(content) <= MAX_PAGE_BYTES:
                content = unpacked(content, response.headers.get("Content-Encoding", ""), MAX_PAGE_BYTES)
            if len(content) > MAX_PAGE_BYTES:
                response.close()
                raise PageProblem(f"larger than {MAX_PAGE_BYTES:,} bytes")
            response.read(1, decode_content=False)  # raises if the body stopped short of its stated length
        except BaseException:
            self.close()
            raise
        return Download(response.status, response.headers, content, response.headers.getlist("Set-Cookie"))


def _connect(target: Target, addresses: list[str]) -> HTTPConnection:
    """Connects to a checked address, so that a second DNS answer cannot lead elsewhere."""
    problem: PageProblem = PassingProblem("could not connect")
    for address in sorted(addresses, key=lambda address: ":" in address)[:3]:  # Lambda has no IPv6 by default
        connection = (
            HTTPSConnection(address, target.port, timeout=CONNECT_SECONDS, server_hostname=target.host)
            if target.scheme == "https"
            else HTTPConnection(address, target.port, timeout=CONNECT_SECONDS)
        )
        try:
            connection.connect()
        except (OSError, ValueError, HTTPError) as error:
            connection.close()
            if isinstance(error, ValueError):  # as a refused certificate is
                problem = PageProblem(f"could not connect securely ({type(error).__name__})")
        else:
            connection.timeout = RESPONSE_SECONDS  # for sending
            connection.response_class = _TimedResponse
            return connection
    raise problem


class _TimedResponse(HTTPResponse):
    def __init__(self, sock: socket.socket, *args: Any, **kwargs: Any) -> None:
        super().__init__(sock, *args, **kwargs)
        self.fp = io.BufferedReader(_TimedStream(sock, self.fp.detach()))

    def _read_status(self) -> tuple[str, int, str]:
        """The library skips only a 100, and would take "103 Early Hints" for the page."""
        while True:
            status: tuple[str, int, str] = super()._read_status()  # type: ignore[misc]
            if not 102 <= status[1] < 200:
                return status
            parse_headers(self.fp)


class _TimedStream(io.RawIOBase):
    """A socket's timeout restarts with each read, which a trickling server exploits. Here it is the time left."""

    def __init__(self, sock: socket.socket, stream: Any) -> None:
        self._socket = sock
        self._stream = stream
        self._deadline = time.monotonic() + RESPONSE_SECONDS

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if (left := self._deadline - time.monotonic()) > 0:
            self._socket.settimeout(left)
            with suppress(TimeoutError):
                return int(self._stream.readinto(buffer))
        raise PassingProblem(f"no complete answer within {RESPONSE_SECONDS:g} seconds")

    def close(self) -> None:
        self._stream.close()
        super().close()
