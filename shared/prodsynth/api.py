"""The Python API. The command line calls it too."""

from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from prodsynth.errors import InputError, ProdsynthError
from prodsynth.local.cores import on_all_cores, rare_collections
from prodsynth.progress import Progress, silent
from prodsynth.records import RunResult
from prodsynth.results import prepare_folder, write_results
from prodsynth.settings import Settings
from prodsynth.spread import in_turn

if TYPE_CHECKING:
    from prodsynth.connection import Connection

StrPath = str | PathLike[str]
Runner = Literal["direct", "moto"]

OFFERS_WORTH_A_FORK = 5_000
AWS_EXTRA = ("boto3", "tomli_w")
MOTO_EXTRA = ("boto3", "moto", "flask", "samtranslator", "aws_lambda_powertools")


def run(
    *,
    catalog: StrPath,
    feeds: StrPath | Iterable[StrPath],
    matches: StrPath | None = None,
    out: StrPath | None = None,
    on: Runner = "direct",
    settings: Settings | None = None,
    progress: Progress = silent,
    overrides: StrPath | None = None,
) -> RunResult:
    """Learn from the catalog and the matches, then turn the feeds' offers into products.

    With `out`, the result is also written to that folder. Unusable input raises `InputError`.
    """
    catalog_file = existing_file(catalog)
    matches_file = None if matches is None else existing_file(matches)
    feed_files = [existing_file(feed) for feed in ([feeds] if isinstance(feeds, str | PathLike) else feeds)]
    if not feed_files:
        raise InputError("no feed was given")
    overrides_file = None if overrides is None else existing_file(overrides)
    runner = _load_runner(on)
    if out is not None:
        prepare_folder(Path(out))  # fail before the work, not after it
    with rare_collections():
        result = runner(catalog_file, matches_file, feed_files, settings or Settings(), progress, overrides_file)
        if out is not None:
            _write(result, Path(out), progress)
    return result


def _write(result: RunResult, folder: Path, progress: Progress) -> None:
    from prodsynth.report.page import REPORT_NAME, write_report

    writers: list[Callable[[], None]] = [
        lambda: write_results(result, folder),
        lambda: write_report(result, folder / REPORT_NAME),
    ]
    spread = on_all_cores if len(result.outcomes) >= OFFERS_WORTH_A_FORK else in_turn
    progress("Writing results", 0, len(writers))
    for done, _ in enumerate(spread(lambda write: write(), writers), 1):
        progress("Writing results", done, len(writers))


def connect(stack: str = "prodsynth", *, endpoint_url: str | None = None, region: str | None = None) -> "Connection":
    """Find a stack by its name: on AWS, or at the `endpoint_url` of `prodsynth serve`."""
    if not all(find_spec(module) for module in AWS_EXTRA):
        raise ProdsynthError("using a stack needs prodsynth's aws extra: pip install 'prodsynth[aws]'")
    from prodsynth.connection import Connection

    return Connection(stack, endpoint_url, region)


def _load_runner(
    on: Runner,
) -> Callable[[Path, Path | None, Sequence[Path], Settings, Progress, Path | None], RunResult]:
    if on == "direct":
        from prodsynth.local.direct import run_direct

        return run_direct
    if on != "moto":
        raise InputError(f"unknown runner {on!r}: choose direct or moto")
    require_moto()
    from prodsynth.local.on_moto import run_on_moto

    return run_on_moto


def has_moto() -> bool:
    return all(find_spec(module) for module in MOTO_EXTRA)


def require_moto() -> None:
    if not has_moto():
        raise ProdsynthError("running on moto needs prodsynth's moto extra: pip install 'prodsynth[moto]'")


def existing_file(name: StrPath) -> Path:
    path = Path(name)
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    if not path.exists():
        raise InputError(f"{path}: no such file")
    return path
