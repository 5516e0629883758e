"""Bounding a piece of work by looking at part of its input."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


def thinned(items: Sequence[T], most: int) -> Sequence[T]:
    """Evenly spaced, so the same items always give the same sample."""
    return items[:: len(items) // most + 1]
