"""Progress on standard error: bars in a terminal, one line a stage in a log."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as rich
from rich.console import Console

from prodsynth.cli.printing.streams import printable, say
from prodsynth.work.progress import Progress


class StageLines:
    def __init__(self) -> None:
        self._seen: set[str] = set()

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if stage not in self._seen:
            self._seen.add(stage)
            say(f"{stage}...")


class StageBars:
    def __init__(self, bars: rich.Progress) -> None:
        self._bars = bars
        self._tasks: dict[str, rich.TaskID] = {}

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if stage not in self._tasks:
            self.close_open_ended()
            self._tasks[stage] = self._bars.add_task(printable(stage), total=total, count="")
        count = f"{done:,}/{total:,}" if total else f"{done:,}" if done else ""
        self._bars.update(self._tasks[stage], completed=done, total=total, count=count)

    def close_open_ended(self) -> None:
        """A stage with no total never says that it is over."""
        for task in self._bars.tasks:
            if task.total is None:
                self._bars.update(task.id, total=task.completed or 1, completed=task.completed or 1)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    console = Console(stderr=True)
    if not console.is_interactive:
        yield StageLines()
        return
    columns = (
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TextColumn("{task.fields[count]}", justify="right"),
        rich.TimeElapsedColumn(),
    )
    with rich.Progress(*columns, console=console, redirect_stdout=False) as bars:
        stages = StageBars(bars)
        yield stages
        stages.close_open_ended()
