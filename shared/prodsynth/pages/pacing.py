"""The request rate for each host."""

import threading
import time
from collections.abc import Callable


class Pacer:
    """Spaces out one process's requests to each host."""

    def __init__(
        self,
        requests_per_second: float,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._interval = 1 / requests_per_second
        self._clock = clock
        self._sleep = sleep
        self._next_turn: dict[str, float] = {}
        self._lock = threading.Lock()

    def wait_for_turn(self, host: str) -> None:
        with self._lock:
            now = self._clock()
            turn = max(now, self._next_turn.get(host, now))
            self._next_turn[host] = turn + self._interval
        if turn > now:
            self._sleep(turn - now)
