"""How a stage offers its independent pieces of work to whoever runs it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Spread(Protocol):
    """Like `map`, but the calls may run in other processes: a result must pickle, and side effects may be lost."""

    def __call__(self, work: Callable[[T], R], pieces: Sequence[T], /) -> Iterator[R]: ...


def in_turn(work: Callable[[T], R], pieces: Sequence[T], /) -> Iterator[R]:
    return map(work, pieces)


def batches(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
