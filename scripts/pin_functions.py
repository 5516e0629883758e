"""Derives each function's and the layer's requirements.txt from its requirements.in, at the lock's versions.

Dependencies are read from the installed packages, so this needs the lock installed, and no network.
"""

import argparse
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name
from samtranslator.yaml_helper import yaml_parse

HEADER = "# Written by `make lock` from requirements.in and the top-level requirements.txt. Do not edit.\n"
IN_RUNTIME = Requirement("boto3")


class PinError(Exception):
    pass


def read_requirements(path: Path) -> list[Requirement]:
    if not path.is_file():
        raise PinError(f"{path} is missing")
    lines = (re.sub(r"(^|\s)#.*", "", line).strip() for line in path.read_text().splitlines())
    try:
        return [Requirement(line) for line in lines if line]
    except InvalidRequirement as error:
        raise PinError(f"{path}: {error}") from error


def lambda_markers(runtime: str) -> dict[str, str]:
    version = runtime.removeprefix("python")
    return {
        "implementation_name": "cpython",
        "os_name": "posix",
        "platform_machine": "x86_64",
        "platform_python_implementation": "CPython",
        "platform_system": "Linux",
        "python_full_version": f"{version}.0",
        "python_version": version,
        "sys_platform": "linux",
    }


def applying(requirements: Iterable[Requirement], markers: dict[str, str], extra: str = "") -> list[Requirement]:
    return [each for each in requirements if not each.marker or each.marker.evaluate(markers | {"extra": extra})]


@dataclass(frozen=True)
class Lock:
    versions: dict[str, str]
    markers: dict[str, str]

    @classmethod
    def read(cls, path: Path, markers: dict[str, str]) -> "Lock":
        pins = applying(read_requirements(path), markers)
        return cls({canonicalize_name(pin.name): each.version for pin in pins for each in pin.specifier}, markers)

    def dependencies(self, requirement: Requirement) -> list[Requirement]:
        name = canonicalize_name(requirement.name)
        if (version := self.versions.get(name)) is None:
            raise PinError(f"{name} is not in the lock: run `make lock`")
        if not requirement.specifier.contains(version, prereleases=True):
            raise PinError(f"{requirement} excludes the lock's {version}: run `make lock`")
        try:
            installed = distribution(name)
        except PackageNotFoundError:
            raise PinError(f"{name} is not installed: run `make install`") from None
        if installed.version != version:
            raise PinError(f"the lock has {name} {version} for Lambda, but the tests run {installed.version}")
        declared = [Requirement(line) for line in installed.requires or []]
        return [each for extra in ("", *requirement.extras) for each in applying(declared, self.markers, extra)]

    def closure(self, requirements: Iterable[Requirement]) -> set[str]:
        seen: set[Requirement] = set()
        waiting = list(requirements)
        while waiting:
            if (requirement := waiting.pop()) not in seen:
                seen.add(requirement)
                waiting += self.dependencies(requirement)
        return {canonicalize_name(requirement.name) for requirement in seen}

    def shipped(self, folder: Path, supplied: set[str]) -> set[str]:
        named = applying(read_requirements(folder / "requirements.in"), self.markers)
        return (self.closure(named) - supplied) | {canonicalize_name(each.name) for each in named}

    def pins(self, names: set[str]) -> str:
        return HEADER + "".join(f"{name}=={self.versions[name]}\n" for name in sorted(names))


def derive(root: Path) -> Iterator[tuple[Path, str]]:
    runtime = yaml_parse((root / "template.yaml").read_text())["Globals"]["Function"]["Runtime"]
    lock = Lock.read(root / "requirements.txt", lambda_markers(runtime))
    in_runtime = lock.closure([IN_RUNTIME])
    in_layer = lock.shipped(root / "shared", in_runtime)
    yield root / "shared/requirements.txt", lock.pins(in_layer)
    for handler in sorted(root.glob("functions/*/app.py")):
        yield handler.with_name("requirements.txt"), lock.pins(lock.shipped(handler.parent, in_runtime | in_layer))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="the folder of template.yaml")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file would change")
    options = parser.parse_args()
    try:
        stale = {path: text for path, text in derive(options.root) if not path.exists() or path.read_text() != text}
    except PinError as error:
        print(error, file=sys.stderr)
        return 1
    for path, text in stale.items():
        if options.check:
            print(f"{path} is out of date: run `make lock`", file=sys.stderr)
        else:
            path.write_text(text)
    return 1 if options.check and stale else 0


if __name__ == "__main__":
    sys.exit(main())
