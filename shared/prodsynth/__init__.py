"""prodsynth turns merchants' offers into new catalog products."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prodsynth.api import connect, run
    from prodsynth.errors import InputError, ProdsynthError
    from prodsynth.evaluate_api import evaluate
    from prodsynth.records import RunResult
    from prodsynth.settings import FetchSettings, Settings
else:
    _HOMES = {
        "connect": "api",
        "run": "api",
        "evaluate": "evaluate_api",
        "InputError": "errors",
        "ProdsynthError": "errors",
        "RunResult": "records",
        "FetchSettings": "settings",
        "Settings": "settings",
    }

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that no Lambda pays for imports that it doesn't need.
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


__all__ = ["FetchSettings", "InputError", "ProdsynthError", "RunResult", "Settings", "connect", "evaluate", "run"]
