"""Visiting landing pages: hosts side by side, and each host's pages in turn."""

import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from queue import SimpleQueue
from types import MappingProxyType

from prodsynth.errors import InputError
from prodsynth.pages.addresses import PageProblem, Resolver, parse_target, system_resolver
from prodsynth.pages.client import Client, describe_failure
from prodsynth.pages.extract import extract_page
from prodsynth.pages.pacing import Pacer
from prodsynth.records import Visit
from prodsynth.settings import FetchSettings

HOSTS_AT_ONCE = 32
FRESH_SECONDS = 24 * 60 * 60


def visit_pages(
    urls: Iterable[str],
    settings: FetchSettings,
    earlier: Mapping[str, Visit] = MappingProxyType({}),
    *,
    resolve: Resolver = system_resolver,
) -> Iterator[Visit]:
    """One visit for each distinct URL, as they finish. A page that fails gives a visit with a problem."""
    if not settings.requests_per_second > 0:
        raise InputError(f"requests per second must be above 0, not {settings.requests_per_second:g}")
    by_host: dict[tuple[str, int], list[str]] = {}
    for url in dict.fromkeys(urls):
        if (visit := earlier.get(url)) and visit.fresh_until > time.time():
            yield visit
        elif not settings.enabled:
            yield Visit(url, problem="fetching is turned off")
        else:
            try:
                target = parse_target(url)
            except PageProblem as problem:
                yield Visit(url, problem=str(problem))
            else:
                by_host.setdefault((target.host, target.port), []).append(url)
    yield from _visit_hosts(list(by_host.values()), settings, resolve)


def _visit_hosts(hosts: list[list[str]], settings: FetchSettings, resolve: Resolver) -> Iterator[Visit]:
    pacer = Pacer(settings.requests_per_second)
    finished: SimpleQueue[Visit] = SimpleQueue()
    abandoned = threading.Event()

    def visit_host(urls: list[str]) -> None:
        with closing(Client(settings, pacer, resolve)) as client:
            for url in urls:
                if abandoned.is_set():
                    return
                finished.put(_visit(url, client))

    with ThreadPoolExecutor(HOSTS_AT_ONCE) as workers:
        try:
            for urls in sorted(hosts, key=len, reverse=True):
                workers.submit(visit_host, urls)
            for _ in range(sum(map(len, hosts))):
                yield finished.get()
        finally:
            abandoned.set()


def _visit(url: str, client: Client) -> Visit:
    try:
        download = client.download(url)
        if download.status != 200:
            return Visit(url, problem=f"HTTP {download.status}")
        content_type = download.headers.get("Content-Type", "text/html").lower()
        if not any(kind in content_type for kind in ("html", "xml", "text/plain")):
            return Visit(url, problem="not an HTML page")
        page = extract_page(download.content, download.charset)
    except Exception as error:  # whatever one page does, the others go on
        return Visit(url, problem=describe_failure(error))
    return Visit(
        url,
        page,
        fresh_until=time.time() + FRESH_SECONDS,
        etag=download.headers.get("ETag"),
        last_modified=download.headers.get("Last-Modified"),
    )
