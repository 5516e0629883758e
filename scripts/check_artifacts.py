"""Checks what `sam build` made.

Each function with its layers fits Lambda and ships only pinned packages, and its handler imports from them alone.
"""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import distributions
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.utils import canonicalize_name
from samtranslator.yaml_helper import yaml_parse

LIMIT_MIB = 250
# boto3 and what it needs, which the Lambda runtime supplies.
RUNTIME_MODULES = ("boto3", "botocore", "s3transfer", "jmespath", "dateutil", "urllib3", "six")
IMPORT_HANDLER = """
import importlib, sys
module, _, function = sys.argv[1].rpartition(".")
sys.path[:0] = sys.argv[2:]
assert callable(getattr(importlib.import_module(module), function))
"""


@dataclass(frozen=True)
class Artifact:
    name: str
    handler: str
    runtime: str
    code: Path
    layers: list[Path]

    @property
    def search_path(self) -> list[Path]:
        return [self.code, *(layer / "python" for layer in self.layers)]

    @property
    def mebibytes(self) -> float:
        files = (path for folder in (self.code, *self.layers) for path in folder.rglob("*") if path.is_file())
        return sum(path.stat().st_size for path in files) / 2**20


def artifacts(build: Path) -> Iterator[Artifact]:
    template = yaml_parse((build / "template.yaml").read_text())
    defaults = template.get("Globals", {}).get("Function", {})
    resources = template["Resources"]
    for name, resource in resources.items():
        if resource["Type"] == "AWS::Serverless::Function":
            own = resource["Properties"]
            references = defaults.get("Layers", []) + own.get("Layers", [])
            layers = [build / resources[layer["Ref"]]["Properties"]["ContentUri"] for layer in references]
            merged = defaults | own
            yield Artifact(name, merged["Handler"], merged["Runtime"], build / own["CodeUri"], layers)


def link_runtime_modules(folder: Path) -> None:
    for module in RUNTIME_MODULES:
        if (spec := find_spec(module)) and spec.origin:
            source = Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)
            (folder / source.name).symlink_to(source)


def runtime_of(python: Path) -> str:
    code = "import sys; print('python%d.%d' % sys.version_info[:2])"
    return subprocess.check_output([python, "-I", "-c", code], text=True).strip()


def unpinned(folder: Path) -> list[str]:
    """pip adds every dependency that requirements.txt leaves out, at its latest version."""
    requirements = folder / "requirements.txt"
    pins = requirements.read_text().splitlines() if requirements.exists() else []
    shipped = {f"{canonicalize_name(each.name)}=={each.version}" for each in distributions(path=[str(folder)])}
    return sorted(shipped.difference(pins))


def problems(artifact: Artifact, python: Path, supplied: Path) -> Iterator[str]:
    if artifact.mebibytes > LIMIT_MIB:
        yield f"is over Lambda's limit of {LIMIT_MIB} MiB"
    for folder in artifact.search_path:
        if packages := unpinned(folder):
            yield f"ships {', '.join(packages)} unpinned in {folder}: add to its requirements.in, and run `make lock`"
    if (found := runtime_of(python)) != artifact.runtime:
        yield f"runs on {artifact.runtime}, but {python} is {found}"
        return
    # -I and -S hide site-packages and the checkout; -B leaves the artifact as it was built.
    done = subprocess.run(
        [python, "-I", "-S", "-B", "-c", IMPORT_HANDLER, artifact.handler, *artifact.search_path, supplied],
        env={"AWS_DEFAULT_REGION": "us-east-1", "AWS_EC2_METADATA_DISABLED": "true"},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        yield f"cannot import {artifact.handler}:\n{done.stderr}"


def main(build: Path, python: Path) -> int:
    functions = list(artifacts(build))
    failures = [] if functions else [f"{build} holds no function"]
    with TemporaryDirectory() as supplied:
        link_runtime_modules(Path(supplied))
        for artifact in functions:
            found = [f"{artifact.name} {problem}" for problem in problems(artifact, python, Path(supplied))]
            print(f"{artifact.name:<32}{artifact.mebibytes:>7.1f} MiB  {'FAILED' if found else 'ok'}")
            failures += found
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the output of `sam build`")
    parser.add_argument("python", type=Path, help="an interpreter of the functions' runtime")
    options = parser.parse_args()
    sys.exit(main(options.build.resolve(), options.python.absolute()))
