"""The request rate for each host, within a process and across processes."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from prodsynth.pages.fetching.problems import Postponed

LEASE_SECONDS = 2.0
MAX_AWAITED_INTERVAL = 60.0


class Leases(Protocol):
    """Gives each process its own stretches of a host's time. Times are seconds since the epoch."""

    def take(self, host: str, seconds: float, now: float, latest: float) -> float:
        """When the host is next free. The stretch is reserved unless that is after `latest`."""

    def hold(self, host: str, until: float) -> None: ...


@dataclass
class _Host:
    next_turn: float = 0.0
    lease_end: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)


@dataclass
class Pacer:
    requests_per_second: float
    patience: float = 60.0  # the longest wait for a turn, beyond the host's usual interval
    deadline: float = math.inf  # no turn is given after it
    leases: Leases | None = None
    clock: Callable[[], float] = time.time
    sleep: Callable[[float], None] = time.sleep
    _hosts: defaultdict[str, _Host] = field(default_factory=lambda: defaultdict(_Host))
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def wait_for_turn(self, name: str, crawl_delay: float = 0.0) -> None:
        interval = max(1 / self.requests_per_second, crawl_delay)
        with (host := self._host(name)).lock:
            now = self.clock()
            latest = min(now + self.patience + min(interval, MAX_AWAITED_INTERVAL), self.deadline)
            turn = max(now, host.next_turn)
            if self.leases and turn <= latest and turn + interval > host.lease_end:
                length = max(interval, LEASE_SECONDS)
                start = self.leases.take(name, length, turn, latest)
                turn = max(turn, start)
                if turn <= latest:
                    host.lease_end = start + length
            if turn > latest:
                raise Postponed(turn)
            host.next_turn = turn + interval
        if turn > now:
            self.sleep(turn - now)

    def hold(self, name: str, seconds: float) -> None:
        """Send the host nothing for this long."""
        until = self.clock() + seconds
        with (host := self._host(name)).lock:
            host.next_turn = max(host.next_turn, until)
        if self.leases:
            self.leases.hold(name, until)

    def _host(self, name: str) -> _Host:
        with self._lock:
            return self._hosts[name]
