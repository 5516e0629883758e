"""What the benchmarks share: timing, peak memory, a merchant's server, and skipping."""

import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

import psutil

PRODSYNTH = (sys.executable, "-m", "prodsynth")
MIB = 1 << 20


class Usage(NamedTuple):
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.mebibytes:,.0f} MiB"


def skip_without(*paths: Path) -> None:
    """End the script, without failing, if its data is absent."""
    for path in paths:
        if not path.exists():
            print(f"{Path(sys.argv[0]).stem}: skipped, as {path} does not exist")
            sys.exit(0)


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def usage_of(command: Sequence[str | Path]) -> Usage:
    """Wall time, and the peak of the summed PSS, which counts once a page that forked workers share."""
    with TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, stdout=output, stderr=output)
        while process.poll() is None:
            sampled_at = time.perf_counter()
            peak = max(peak, _shared_size(process.pid))
            with suppress(subprocess.TimeoutExpired):  # sampling takes at most a thirtieth of a core
                process.wait(max(0.05, 30 * (time.perf_counter() - sampled_at)))
        seconds = time.perf_counter() - start
        if process.returncode:
            output.seek(0)
            sys.exit(f"exit status {process.returncode}: {output.read().decode(errors='replace')[-2000:]}")
    return Usage(seconds, peak / MIB)


def _shared_size(pid: int) -> int:
    total = 0
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            with suppress(psutil.NoSuchProcess, psutil.AccessDenied):  # it has just ended
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.rss)  # only Linux has PSS, and only there does `run` fork
    return total


@contextmanager
def serving(command: str | None) -> Iterator[None]:
    """Run a server, if there is a command for one. It is ready once it has printed a line."""
    if command is None:
        yield
        return
    with subprocess.Popen(shlex.split(command), stdout=subprocess.PIPE) as server:
        try:
            if not (server.stdout and server.stdout.readline()):
                sys.exit(f"the server ended before it was ready: {command}")
            yield
        finally:
            server.terminate()
