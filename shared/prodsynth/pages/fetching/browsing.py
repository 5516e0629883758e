"""One attempt at a URL: robots.txt, the host's turn and the address check, on each redirect too."""

import re
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz
from urllib.parse import quote, urljoin

from prodsynth.pages.fetching.addresses import Target, parse_target
from prodsynth.pages.fetching.client import Client, Download
from prodsynth.pages.fetching.pacing import Pacer
from prodsynth.pages.fetching.problems import FETCH_ERRORS, PageProblem, PassingProblem, Postponed, as_problem
from prodsynth.pages.fetching.robots import Robots

MAX_REDIRECTS = 5
MAX_RETRY_AFTER = 24 * 60 * 60
MAX_FORWARDING_BYTES = 8192

_COOKIE = re.compile(r"([!#-:<>-~]{1,100})=[ -:<-~]{0,1000}")
_NOSCRIPT = re.compile(r"<noscript.*?(?:</noscript>|\Z)", re.IGNORECASE | re.DOTALL)
_REFRESH = re.compile(
    r"""<meta(?=[^<>]*http-equiv=["']?refresh)[^<>]*content=["']\s*[0-5]\s*[;,]\s*url\s*=\s*['"]?([^"'<>\s]+)""",
    re.IGNORECASE,
)
_REDIRECTS = (301, 302, 303, 307, 308)
_PASSING = (408, 425, 429)  # and all server errors


class TooManyRedirects(PageProblem):
    pass


@dataclass(frozen=True)
class Browser:
    client: Client
    pacer: Pacer
    robots: Robots

    def get(self, url: str, headers: Mapping[str, str]) -> Download:
        return self._follow(url, headers, lambda target: self.robots.crawl_delay(target, self._read_robots))

    def _follow(self, url: str, headers: Mapping[str, str], crawl_delay: Callable[[Target], float]) -> Download:
        jars: dict[tuple[str, str, int], dict[str, str]] = defaultdict(dict)  # they last for this page alone
        for _ in range(MAX_REDIRECTS + 1):
            target = parse_target(url)
            delay = crawl_delay(target)
            self.client.check(target)  # before it costs a turn
            self.pacer.wait_for_turn(target.host, delay)
            jar = jars[target.origin]
            download = self.client.get(target, {**headers, "Cookie": "; ".join(jar.values())} if jar else headers)
            jar |= {found[1]: found[0] for cookie in download.cookies[:20] if (found := _COOKIE.match(cookie))}
            if download.status in _PASSING or download.status >= 500:
                if wait := retry_after(download.headers.get("Retry-After", "")) or float(download.status == 429):
                    self.pacer.hold(target.host, wait)
                raise PassingProblem(f"HTTP {download.status}")
            location = download.headers.get("Location") if download.status in _REDIRECTS else _forwarding(download)
            if not location:
                return download
            # Headers arrive decoded as Latin-1, whatever their bytes meant.
            url = urljoin(url, quote(location.encode("latin-1"), safe="%/:?#[]@!$&'()*+,;="))
        raise TooManyRedirects(f"more than {MAX_REDIRECTS} redirects")

    def _read_robots(self, target: Target) -> bytes:
        """A missing file allows everything, and an unreachable one nothing."""
        try:
            download = self._follow(target.url, {}, lambda _: 0.0)
        except TooManyRedirects:
            return b""
        except FETCH_ERRORS as error:
            problem = as_problem(error)
            if isinstance(problem, PassingProblem) and not isinstance(problem, Postponed):
                raise PassingProblem(f"robots.txt could not be read: {problem}") from error
            raise
        return download.content if download.status < 300 else b""


def _forwarding(download: Download) -> str | None:
    """Where a small page sends its reader at once. Product pages use a refresh for browsers without scripts."""
    if download.status != 200 or len(download.content) > MAX_FORWARDING_BYTES:
        return None
    found = _REFRESH.search(_NOSCRIPT.sub("", download.content.decode("latin-1")))
    return found[1].replace("&amp;", "&") if found else None


def retry_after(header: str) -> float:
    """In seconds from now; 0 if the header is neither a number nor a date."""
    seconds = 0.0
    with suppress(ValueError, OverflowError):
        if header.strip().isdigit():
            seconds = float(header)
        elif date := parsedate_tz(header):
            seconds = mktime_tz(date) - time.time()
    return min(max(seconds, 0.0), MAX_RETRY_AFTER)
