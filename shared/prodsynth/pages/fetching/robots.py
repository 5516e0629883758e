"""What each site's robots.txt allows, by RFC 9309."""

import math
import re
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from protego import Protego

from prodsynth.pages.fetching.addresses import Target
from prodsynth.pages.fetching.problems import PageProblem

MAX_ROBOTS_BYTES = 512 * 1024  # the RFC asks for at least 500 KiB
KEEP_SECONDS = 24 * 60 * 60
MAX_KEPT_SITES = 1000
MAX_CRAWL_DELAY = 24 * 60 * 60


class _Rules(NamedTuple):
    parsed: Protego
    expires: float


class Robots:
    def __init__(self, user_agent: str) -> None:
        # Groups are matched by the product token alone, whatever else the header says.
        self._token = re.split(r"[^A-Za-z_-]", user_agent)[0]
        self._sites: dict[tuple[str, str, int], _Rules] = {}
        self._lock = threading.Lock()

    def crawl_delay(self, target: Target, read: Callable[[Target], bytes]) -> float:
        """The seconds to leave between requests. Raises if the target may not be fetched."""
        rules = self._sites.get(target.origin)
        if rules is None or rules.expires < time.time():
            content = read(target._replace(path="/robots.txt"))[:MAX_ROBOTS_BYTES]
            rules = _Rules(Protego.parse(content.decode("utf-8-sig", "replace")), time.time() + KEEP_SECONDS)
            with self._lock:
                if len(self._sites) >= MAX_KEPT_SITES:
                    del self._sites[next(iter(self._sites))]
                self._sites[target.origin] = rules
        if not rules.parsed.can_fetch(target.url, self._token):
            raise PageProblem("robots.txt disallows it")
        delay = rules.parsed.crawl_delay(self._token) or 0.0
        return 0.0 if math.isnan(delay) else min(delay, MAX_CRAWL_DELAY)
