"""prodsynth turns merchants' offers into new catalog products."""

from typing import TYPE_CHECKING

from prodsynth.old_paths import MOVED, forward_old_paths

if TYPE_CHECKING:
    from prodsynth.api import connect, evaluate, run
    from prodsynth.errors import InputError, ProdsynthError
    from prodsynth.records import RunResult
    from prodsynth.settings import FetchSettings, Settings
else:
    _MODULES = {
        "connect": "api",
        "run": "api",
        "evaluate": "api",
        "InputError": "errors",
        "ProdsynthError": "errors",
        "RunResult": "records",
        "FetchSettings": "settings",
        "Settings": "settings",
    }

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that no Lambda pays for imports that it doesn't need.
        from importlib import import_module

        if f"{__name__}.{name}" in MOVED:
            return import_module(f"{__name__}.{name}")
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


forward_old_paths()

__all__ = ["FetchSettings", "InputError", "ProdsynthError", "RunResult", "Settings", "connect", "evaluate", "run"]
