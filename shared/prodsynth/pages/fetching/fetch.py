"""Visiting landing pages: hosts side by side, and each host's pages in turn."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from queue import SimpleQueue
from types import MappingProxyType

from msgspec.structs import replace

from prodsynth.errors import InputError
from prodsynth.pages.extraction.extract import extract_page
from prodsynth.pages.fetching.addresses import Resolver, parse_target, system_resolver
from prodsynth.pages.fetching.browsing import Browser
from prodsynth.pages.fetching.client import Client
from prodsynth.pages.fetching.pacing import Pacer
from prodsynth.pages.fetching.problems import PageProblem, PassingProblem, Postponed, as_problem
from prodsynth.pages.fetching.retries import with_retries
from prodsynth.pages.fetching.robots import Robots
from prodsynth.records import Visit
from prodsynth.settings import FetchSettings

HOSTS_AT_ONCE = 32
DAY_SECONDS = 24 * 60 * 60
NO_LONGER_A_PRODUCT = "the page no longer shows a product, so what it said before is kept"


def visit_pages(
    urls: Iterable[str],
    settings: FetchSettings,
    earlier: Mapping[str, Visit] = MappingProxyType({}),
    *,
    resolve: Resolver = system_resolver,
    pacer: Pacer | None = None,
    robots: Robots | None = None,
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
    shared = pacer or Pacer(settings.requests_per_second), robots or Robots(settings.user_agent)
    fresh_until = time.time() + settings.fresh_days * DAY_SECONDS

    def visit_host(urls: list[str]) -> Iterator[Visit]:
        with closing(Client(settings, resolve)) as client:
            browser = Browser(client, *shared)
            for result in with_retries(urls, lambda url: _visit(url, browser, earlier.get(url), fresh_until)):
                yield result if isinstance(result, Visit) else _failed(*result, earlier.get(result[0]), fresh_until)

    yield from _side_by_side(list(by_host.values()), visit_host)


def _side_by_side(hosts: list[list[str]], visit_host: Callable[[list[str]], Iterator[Visit]]) -> Iterator[Visit]:
    finished: SimpleQueue[Visit | Exception] = SimpleQueue()
    abandoned = threading.Event()

    def work(urls: list[str]) -> None:
        try:
            for visit in () if abandoned.is_set() else visit_host(urls):
                finished.put(visit)
                if abandoned.is_set():
                    return
        except Exception as error:  # or the caller would wait for ever
            finished.put(error)

    with ThreadPoolExecutor(HOSTS_AT_ONCE) as workers:
        try:
            for urls in sorted(hosts, key=len, reverse=True):
                workers.submit(work, urls)
            for _ in range(sum(map(len, hosts))):
                if isinstance(result := finished.get(), Exception):
                    raise result
                yield result
        finally:
            abandoned.set()


def _visit(url: str, browser: Browser, earlier: Visit | None, fresh_until: float) -> Visit:
    validators = {"If-None-Match": earlier.etag, "If-Modified-Since": earlier.last_modified} if earlier else {}
    download = browser.get(url, {name: value for name, value in validators.items() if value})
    if download.status == 304 and earlier and earlier.page:
        return replace(earlier, problem=None, fresh_until=fresh_until, retry_at=0.0)
    if download.status != 200:
        raise PageProblem(f"HTTP {download.status}")
    content_type = download.headers.get("Content-Type", "text/html").lower()
    if not any(kind in content_type for kind in ("html", "xml", "text/plain")):
        raise PageProblem("not an HTML page")
    try:
        page = extract_page(download.content, download.charset)
    except Exception as error:  # whatever one page does, the others go on
        raise as_problem(error) from error
    if earlier and earlier.page and earlier.page.attributes and not (page.attributes or page.gtin or page.mpn):
        return replace(earlier, problem=NO_LONGER_A_PRODUCT, retry_at=0.0)  # a bot challenge, or a soft "not found"
    return Visit(
        url,
        page,
        fresh_until=fresh_until,
        etag=download.headers.get("ETag"),
        last_modified=download.headers.get("Last-Modified"),
    )


def _failed(url: str, problem: PageProblem, earlier: Visit | None, fresh_until: float) -> Visit:
    if not isinstance(problem, PassingProblem):
        return Visit(url, problem=str(problem), fresh_until=fresh_until)
    # What the page said before still serves while its shop is down.
    retry_at = problem.until if isinstance(problem, Postponed) else 0.0
    return replace(earlier or Visit(url), problem=str(problem), retry_at=retry_at)
