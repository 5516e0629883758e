"""`prodsynth.run`."""

from collections.abc import Callable
from pathlib import Path

import msgspec

from prodsynth.api.arguments import InputFiles, Runner, StrPath, StrPaths, input_files
from prodsynth.api.extras import require_moto
from prodsynth.errors import InputError
from prodsynth.local.cores import on_all_cores, rare_collections
from prodsynth.local.spool import in_memory
from prodsynth.local.workspace.folder import OVERRIDES_FILE, drafting, locked
from prodsynth.local.workspace.last_run import FORMAT, LAST_RUN_FILE, LastRun, read_last_run
from prodsynth.local.workspace.ledger import Ledger, read_ledger, write_ledger
from prodsynth.local.workspace.memo import MEMO_FILE, Memo, remembering
from prodsynth.local.workspace.pages import PAGES_FILE
from prodsynth.output.catalog_notes import notes_on
from prodsynth.output.results import prepare_folder, write_results
from prodsynth.records import RunResult
from prodsynth.settings import Settings
from prodsynth.work.progress import Progress, silent
from prodsynth.work.spread import in_turn

OFFERS_WORTH_A_FORK = 5_000


def run(
    *,
    catalog: StrPaths,
    feeds: StrPaths,
    matches: StrPaths | None = None,
    out: StrPath | None = None,
    on: Runner = "direct",
    settings: Settings | None = None,
    progress: Progress = silent,
    overrides: StrPaths | None = None,
    relearn: bool = False,
) -> RunResult:
    """Learn from the catalog and the matches, then turn the feeds' offers into products.

    `out` is a workspace: the result is written there, with the product ids and the verdicts of its earlier runs.
    Their model is reused while little has changed, unless `relearn` is set. Unusable input raises `InputError`.
    """
    files, settings = input_files(catalog, matches, feeds, overrides), settings or Settings()
    if on not in ("direct", "moto"):
        raise InputError(f"unknown runner {on!r}: choose direct or moto")
    if on == "moto":
        require_moto()
    if out is None:
        with rare_collections():
            return in_memory(_run_on(on, files, settings, progress))
    prepare_folder(folder := Path(out))
    with locked(folder), rare_collections():
        ledger = read_ledger(folder)
        verdicts = [path for path in [folder / OVERRIDES_FILE] if path.exists()]
        with remembering(folder / MEMO_FILE) as memo:
            if relearn:
                memo.forget()
            judged = files._replace(overrides=files.overrides + verdicts)
            result = _run_on(on, judged, settings, progress, ledger, folder / PAGES_FILE, memo)
            with drafting(folder) as draft:
                _write(result, files, settings, ledger, draft, progress)
        return in_memory(result)


def run_again(out: StrPath, progress: Progress = silent, *, relearn: bool = False) -> RunResult:
    """Repeat a workspace's last run, on its files as they are now."""
    last = read_last_run(Path(out))
    if not last.feeds:
        raise InputError(
            f"{out}: an earlier release wrote this folder, and did not record its inputs: use `prodsynth run`"
        )
    return run(
        catalog=last.catalog,
        matches=last.matches,
        feeds=last.feeds,
        overrides=last.overrides,
        settings=last.settings,
        out=out,
        progress=progress,
        relearn=relearn,
    )


def _run_on(
    on: Runner,
    files: InputFiles,
    settings: Settings,
    progress: Progress,
    ledger: Ledger | None = None,
    pages: Path | None = None,
    memo: Memo | None = None,
) -> RunResult:
    if on == "direct":
        from prodsynth.local.direct import run_spooled

        return run_spooled(
            files.catalog, files.matches, files.feeds, settings, progress, files.overrides, ledger, pages, memo
        )
    from prodsynth.local.emulator.on_moto import run_on_moto

    return run_on_moto(files.catalog, files.matches, files.feeds, settings, progress, files.overrides)


def _write(
    result: RunResult, files: InputFiles, settings: Settings, ledger: Ledger, folder: Path, progress: Progress
) -> None:
    from prodsynth.output.report.page import REPORT_NAME, write_report

    def write_the_rest() -> None:
        write_results(result, folder)
        write_ledger(ledger, result, folder)
        catalog, matches, feeds, overrides = ([str(path.absolute()) for path in paths] for paths in files)
        notes = notes_on(files.catalog, result.products, result.identifiers)
        last = LastRun(FORMAT, catalog, matches, feeds, overrides, settings, notes)
        (folder / LAST_RUN_FILE).write_bytes(msgspec.json.encode(last))

    writers: list[Callable[[], None]] = [write_the_rest, lambda: write_report(result, folder / REPORT_NAME)]
    spread = on_all_cores if len(result.outcomes) >= OFFERS_WORTH_A_FORK else in_turn
    progress("Writing results", 0, len(writers))
    for done, _ in enumerate(spread(lambda write: write(), writers), 1):
        progress("Writing results", done, len(writers))
