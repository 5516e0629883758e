"""One HTTP download, within limits on time, size and redirects."""

import re
import socket
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from http.client import HTTPException
from typing import NamedTuple
from urllib.parse import quote, urljoin

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import DecodeError, HTTPError

from prodsynth.pages.addresses import PageProblem, Resolver, Target, checked_addresses, parse_target
from prodsynth.pages.pacing import Pacer
from prodsynth.settings import FetchSettings

CONNECT_SECONDS = 5.0
RESPONSE_SECONDS = 20.0
MAX_PAGE_BYTES = 10_000_000
MAX_REDIRECTS = 5

_REDIRECTS = (301, 302, 303, 307, 308)


class Download(NamedTuple):
    status: int
    headers: Mapping[str, str]
    content: bytes

    @property
    def charset(self) -> str | None:
        found = re.search(r"""charset\s*=\s*["']?([\w-]+)""", self.headers.get("Content-Type", ""), re.IGNORECASE)
        return found[1] if found else None


class Client:
    """For one thread. It keeps its last connection alive."""

    def __init__(self, settings: FetchSettings, pacer: Pacer, resolve: Resolver) -> None:
        self._settings = settings
        self._pacer = pacer
        self._resolve = resolve
        self._connections: dict[tuple[str, str, int], HTTPConnection] = {}

    def close(self) -> None:
        while self._connections:
            self._connections.popitem()[1].close()

    def download(self, url: str) -> Download:
        for _ in range(MAX_REDIRECTS + 1):
            download = self._request(parse_target(url))
            location = download.headers.get("Location")
            if download.status not in _REDIRECTS or not location:
                return download
            # Headers arrive decoded as Latin-1, whatever their bytes meant.
            url = urljoin(url, quote(location.encode("latin-1"), safe="%/:?#[]@!$&'()*+,;="))
        raise PageProblem(f"more than {MAX_REDIRECTS} redirects")

    def _request(self, target: Target) -> Download:
        origin = target.scheme, target.host, target.port
        kept = self._connections.get(origin)
        if kept is not None:
            self._pacer.wait_for_turn(target.host)
            # The server may have closed it. It must not reconnect by itself, out of reach of the time limit.
            with suppress(ConnectionError):
                if kept.is_connected:
                    return self._exchange(kept, target)
        self.close()
        addresses = checked_addresses(target, self._settings.allow_private_hosts, self._resolve)
        if kept is None:
            self._pacer.wait_for_turn(target.host)
        self._connections[origin] = _connect(target, addresses)
        return self._exchange(self._connections[origin], target)

    def _exchange(self, connection: HTTPConnection, target: Target) -> Download:
        headers = {
            "Host": target.host_header,
            "User-Agent": self._settings.user_agent,
            "Accept": "text/html,application/xhtml+xml,*/*;q=0.5",
            "Accept-Encoding": "gzip, deflate",
        }
        try:
            with _time_limit(connection):
                connection.request("GET", target.path, headers=headers, preload_content=False)
                response = connection.getresponse()
                content = response.read(MAX_PAGE_BYTES + 1, decode_content=True)
            if len(content) > MAX_PAGE_BYTES:
                response.close()
                raise PageProblem(f"larger than {MAX_PAGE_BYTES:,} bytes")
            response.read(1)  # raises if the body stopped short of its stated length
        except BaseException:
            self.close()
            raise
        return Download(response.status, response.headers, content)


def describe_failure(error: Exception) -> str:
    if isinstance(error, PageProblem):
        return str(error)
    if isinstance(error, DecodeError):
        return "the compressed response is damaged"
    if isinstance(error, OSError | HTTPError | HTTPException):
        return f"the connection failed ({type(error).__name__})"
    return f"the page could not be read ({type(error).__name__})"


def _connect(target: Target, addresses: list[str]) -> HTTPConnection:
    """Connects to a checked address, so that a second DNS answer cannot lead elsewhere."""
    problem = "could not connect"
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
            if not isinstance(error, HTTPError):
                problem = f"could not connect securely ({type(error).__name__})"
        else:
            connection.timeout = RESPONSE_SECONDS + 1  # a backstop for _time_limit
            return connection
    raise PageProblem(problem)


@contextmanager
def _time_limit(connection: HTTPConnection) -> Iterator[None]:
    """A socket's timeout restarts with every byte, so a trickling server has to be cut off from outside."""
    expired = threading.Event()
    sock = connection.sock

    def cut_off() -> None:
        expired.set()
        with suppress(OSError):
            if sock is not None:
                sock.shutdown(socket.SHUT_RDWR)

    timer = threading.Timer(RESPONSE_SECONDS, cut_off)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        if expired.is_set():
            raise PageProblem(f"no complete answer within {RESPONSE_SECONDS:g} seconds")
