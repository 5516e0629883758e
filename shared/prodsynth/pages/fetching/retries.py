"""One host's pages in turn, with further attempts at those that fail for a passing reason."""

import heapq
import random
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from prodsynth.pages.fetching.problems import FETCH_ERRORS, PageProblem, PassingProblem, Postponed, as_problem
from prodsynth.records import Visit

ATTEMPTS = 3
BACKOFF_SECONDS = 0.5  # before the second attempt; it grows fourfold
MAX_WAITING = 8  # with this many pages waiting for another attempt, no new one is begun
MAX_FAILURES_IN_A_ROW = 8  # then the host is taken to be down


def with_retries(urls: Iterable[str], attempt: Callable[[str], Visit]) -> Iterator[Visit | tuple[str, PageProblem]]:
    """For each URL its visit, or the problem of its last attempt."""
    untried = deque(urls)
    waiting: list[tuple[float, int, str]] = []  # when it is due, attempts made, URL
    failures = 0
    while untried or waiting:
        if waiting and (not untried or len(waiting) >= MAX_WAITING or waiting[0][0] <= time.monotonic()):
            due, made, url = heapq.heappop(waiting)
            time.sleep(max(due - time.monotonic(), 0))
        else:
            made, url = 0, untried.popleft()
        try:
            visit = attempt(url)
        except FETCH_ERRORS as error:
            problem = as_problem(error)
        else:
            failures = 0
            yield visit
            continue
        passing = isinstance(problem, PassingProblem)
        if passing and not isinstance(problem, Postponed) and made + 1 < ATTEMPTS:
            pause = BACKOFF_SECONDS * 4**made * random.uniform(1, 1.5)
            heapq.heappush(waiting, (time.monotonic() + pause, made + 1, url))
            continue
        yield url, problem
        failures = failures + 1 if passing else 0
        if failures >= MAX_FAILURES_IN_A_ROW:
            shared = problem if isinstance(problem, Postponed) else PassingProblem(f"the host keeps failing: {problem}")
            yield from ((url, shared) for url in (*(url for _, _, url in waiting), *untried))
            return
