"""Which URLs and addresses may be fetched. Feeds are untrusted, so their URLs must not reach inside a network."""

import socket
from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import NamedTuple

from urllib3.exceptions import LocationParseError
from urllib3.util import parse_url

from prodsynth.pages.fetching.problems import PageProblem, PassingProblem

Resolver = Callable[[str, int], list[str]]

_DEFAULT_PORTS = {"http": 80, "https": 443}
_NAT64 = ip_network("64:ff9b::/96")


class Target(NamedTuple):
    scheme: str
    host: str
    port: int
    path: str  # with the query

    @property
    def origin(self) -> tuple[str, str, int]:
        return self.scheme, self.host, self.port

    @property
    def url(self) -> str:
        return f"{self.scheme}://{self.host_header}{self.path}"

    @property
    def host_header(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return host if self.port == _DEFAULT_PORTS[self.scheme] else f"{host}:{self.port}"


def parse_target(url: str) -> Target:
    try:
        parts = parse_url(url.strip())
    except (LocationParseError, ValueError) as error:
        raise PageProblem("not a valid URL") from error
    if parts.scheme is None or parts.scheme not in _DEFAULT_PORTS:
        raise PageProblem("not an http or https URL")
    if not parts.host:
        raise PageProblem("not a valid URL")
    return Target(parts.scheme, parts.host.strip("[]"), parts.port or _DEFAULT_PORTS[parts.scheme], parts.request_uri)


def system_resolver(host: str, port: int) -> list[str]:
    return list(dict.fromkeys(str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)))


def checked_addresses(target: Target, allow_private: bool, resolve: Resolver) -> list[str]:
    try:
        addresses = resolve(target.host, target.port)
    except (OSError, UnicodeError) as error:
        passing = getattr(error, "errno", None) == socket.EAI_AGAIN
        raise (PassingProblem if passing else PageProblem)("the host was not found") from error
    if not allow_private and not all(_is_public(ip_address(address)) for address in addresses):
        raise PageProblem("the host has a private address, and private hosts are not allowed")
    return addresses


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        if address in _NAT64:
            return _is_public(IPv4Address(address.packed[-4:]))
        if wrapped := address.ipv4_mapped or address.sixtofour:
            return _is_public(wrapped)
        if address.is_site_local:
            return False
    return address.is_global and not address.is_multicast and not address.is_reserved
