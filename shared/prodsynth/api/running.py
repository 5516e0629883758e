"""`prodsynth.run`."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from prodsynth.api.arguments import Runner, StrPath, input_files
from prodsynth.api.extras import require_moto
from prodsynth.errors import InputError
from prodsynth.local.cores import on_all_cores, rare_collections
from prodsynth.output.results import prepare_folder, write_results
from prodsynth.records import RunResult
from prodsynth.settings import Settings
from prodsynth.work.progress import Progress, silent
from prodsynth.work.spread import in_turn

OFFERS_WORTH_A_FORK = 5_000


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
    files = input_files(catalog, matches, feeds, overrides)
    runner = _load_runner(on)
    if out is not None:
        prepare_folder(Path(out))  # fail before the work, not after it
    with rare_collections():
        result = runner(files.catalog, files.matches, files.feeds, settings or Settings(), progress, files.overrides)
        if out is not None:
            _write(result, Path(out), progress)
    return result


def _write(result: RunResult, folder: Path, progress: Progress) -> None:
    from prodsynth.output.report.page import REPORT_NAME, write_report

    writers: list[Callable[[], None]] = [
        lambda: write_results(result, folder),
        lambda: write_report(result, folder / REPORT_NAME),
    ]
    spread = on_all_cores if len(result.outcomes) >= OFFERS_WORTH_A_FORK else in_turn
    progress("Writing results", 0, len(writers))
    for done, _ in enumerate(spread(lambda write: write(), writers), 1):
        progress("Writing results", done, len(writers))


def _load_runner(
    on: Runner,
) -> Callable[[Path, Path | None, Sequence[Path], Settings, Progress, Path | None], RunResult]:
    if on == "direct":
        from prodsynth.local.direct import run_direct

        return run_direct
    if on != "moto":
        raise InputError(f"unknown runner {on!r}: choose direct or moto")
    require_moto()
    from prodsynth.local.emulator.on_moto import run_on_moto

    return run_on_moto
