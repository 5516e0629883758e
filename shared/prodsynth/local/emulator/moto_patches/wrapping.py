"""What a patch is: a context in which something of moto's is replaced."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any
from unittest import mock

Patch = AbstractContextManager[Any]


@contextmanager
def wrap(owner: Any, name: str, wrapper: Callable[..., Any]) -> Iterator[None]:
    """Replace a method by `wrapper`, which gets the original as its first argument."""
    original = getattr(owner, name)
    with mock.patch.object(owner, name, lambda *args, **kwargs: wrapper(original, *args, **kwargs)):
        yield
