"""Spreads work over the machine's cores, by forking, so that the workers need no copy of the model."""

import gc
import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from prodsynth.errors import ProdsynthError

T = TypeVar("T")
R = TypeVar("R")

MAX_WORKERS = 8  # each has its own caches
PIECES_AHEAD = 8  # for each worker; more would only pile up results

_job: Callable[[int], Any]


def on_all_cores(work: Callable[[T], R], pieces: Sequence[T], /) -> Iterator[R]:
    """The results in order. Forking is safe on Linux only, so elsewhere the work is done in turn."""
    workers = min(len(os.sched_getaffinity(0)), MAX_WORKERS, len(pieces)) if sys.platform == "linux" else 1
    if workers < 2 or multiprocessing.parent_process():
        yield from map(work, pieces)
        return
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(workers, context, _begin, (lambda number: work(pieces[number]),))
    try:
        pending: deque[Future[R]] = deque()
        for number in range(len(pieces)):
            pending.append(pool.submit(_do, number))
            if len(pending) >= PIECES_AHEAD * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool as error:
        raise ProdsynthError("a worker process was killed, perhaps for lack of memory") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _begin(job: Callable[[int], Any]) -> None:
    global _job
    _job = job
    gc.freeze()  # or collecting would copy every page that the worker shares with its parent
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C


def _do(number: int) -> Any:
    return _job(number)


@contextmanager
def rare_collections() -> Iterator[None]:
    """A run makes millions of records and hardly a cycle, so the collector's usual pace only costs time."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
