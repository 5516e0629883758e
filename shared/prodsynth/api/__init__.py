"""The Python API. The command line calls it too."""

from prodsynth.api.arguments import Runner, StrPath, existing_file
from prodsynth.api.connecting import connect
from prodsynth.api.evaluating import evaluate
from prodsynth.api.extras import AWS_EXTRA, MOTO_EXTRA, has_moto, require_moto
from prodsynth.api.running import run

__all__ = [
    "AWS_EXTRA",
    "MOTO_EXTRA",
    "Runner",
    "StrPath",
    "connect",
    "evaluate",
    "existing_file",
    "has_moto",
    "require_moto",
    "run",
]
