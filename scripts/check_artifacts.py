"""Checks what `sam build` made: each function with its layers fits Lambda, and its handler imports from them alone."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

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
    code: Path
    layers: list[Path]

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
            yield Artifact(name, (defaults | own)["Handler"], build / own["CodeUri"], layers)


def link_runtime_modules(folder: Path) -> None:
    for module in RUNTIME_MODULES:
        if (spec := find_spec(module)) and spec.origin:
            source = Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)
            (folder / source.name).symlink_to(source)


def problems(artifact: Artifact, runtime: Path) -> Iterator[str]:
    if artifact.mebibytes > LIMIT_MIB:
        yield f"is over Lambda's limit of {LIMIT_MIB} MiB"
    search_path = [artifact.code, *(layer / "python" for layer in artifact.layers), runtime]
    # -I and -S hide site-packages and the checkout; -B leaves the artifact as it was built.
    done = subprocess.run(
        [sys.executable, "-I", "-S", "-B", "-c", IMPORT_HANDLER, artifact.handler, *search_path],
        env={"AWS_DEFAULT_REGION": "us-east-1", "AWS_EC2_METADATA_DISABLED": "true"},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        yield f"cannot import {artifact.handler}:\n{done.stderr}"


def main(build: Path) -> int:
    functions = list(artifacts(build))
    failures = [] if functions else [f"{build} holds no function"]
    with TemporaryDirectory() as runtime:
        link_runtime_modules(Path(runtime))
        for artifact in functions:
            found = [f"{artifact.name} {problem}" for problem in problems(artifact, Path(runtime))]
            print(f"{artifact.name:<32}{artifact.mebibytes:>7.1f} MiB  {'FAILED' if found else 'ok'}")
            failures += found
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
