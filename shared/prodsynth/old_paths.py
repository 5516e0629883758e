"""Import paths that were released and have moved since. Each still gives the module itself, at its new place."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_NOW_IN = {
    "api": "connection",
    "output": "explain export results trace",
    "work": "progress",
    "feeds.formats": "delimited json_document json_lines parquet xlsx xml_document",
    "pages.extraction": "extract",
    "pages.fetching": "fetch",
}
MOVED = {"prodsynth.evaluate_api": "prodsynth.api.evaluating"} | {
    ".".join(["prodsynth", *package.split(".")[:-1], module]): f"prodsynth.{package}.{module}"
    for package, modules in _NOW_IN.items()
    for module in modules.split()
}


class _Forwarder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def forward_old_paths() -> None:
    sys.meta_path.append(_Forwarder())
