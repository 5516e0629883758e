"""Every change to moto, each with its reason. They reach into moto, so its version is pinned."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from prodsynth.local.emulator.moto_patches.behaviour import REQUEST_LOCK, Invoke, behaviour_patches
from prodsynth.local.emulator.moto_patches.speed import speed_patches

__all__ = ["REQUEST_LOCK", "patched"]


@contextmanager
def patched(invoke: Invoke) -> Iterator[None]:
    with ExitStack() as stack:
        for patch in (*behaviour_patches(invoke), *speed_patches()):
            stack.enter_context(patch)
        yield
