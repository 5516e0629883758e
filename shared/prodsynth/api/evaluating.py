"""`prodsynth.evaluate`."""

from pathlib import Path

import msgspec

from prodsynth.api.arguments import Runner, StrPath, StrPaths, input_files
from prodsynth.errors import InputError
from prodsynth.evaluation.figures import Evaluation
from prodsynth.local.workspace.last_run import LAST_RUN_FILE
from prodsynth.output.results import prepare_folder, replacing, write_results
from prodsynth.settings import Settings
from prodsynth.work.progress import Progress, silent

MAX_SEED = 2**32 - 1


def evaluate(
    *,
    catalog: StrPaths,
    feeds: StrPaths,
    matches: StrPaths | None = None,
    overrides: StrPath | None = None,
    out: StrPath | None = None,
    on: Runner = "direct",
    settings: Settings | None = None,
    hide: float = 0.3,
    seed: int = 0,
    precision: float = 0.95,
    progress: Progress = silent,
) -> Evaluation:
    """Hide the share `hide` of the catalog, synthesize those products from their offers, and compare.

    The result suggests the `min_confidence` that reaches `precision`. With `out`, evaluation.json, report.html and
    the run's result files are written to that folder. Unusable input raises `InputError`.
    """
    _check_choices(on, hide, seed, precision)
    files = input_files(catalog, matches, feeds, overrides)
    if out is not None:
        prepare_folder(Path(out))  # fail before the work, not after it
        if Path(out, LAST_RUN_FILE).exists():
            raise InputError(f"{out}: holds a run, whose products an evaluation would replace; give another --out")

    from prodsynth.local.direct.evaluating import Plan, evaluate_direct

    plan = Plan(hide, seed, precision)
    evaluation, result = evaluate_direct(
        files.catalog, files.matches, files.feeds, settings or Settings(), plan, progress, files.overrides
    )
    if out is not None:
        from prodsynth.output.report.page import REPORT_NAME, write_report

        write_results(result, Path(out))
        with replacing(Path(out, "evaluation.json")) as draft:
            draft.write_bytes(msgspec.json.format(msgspec.json.encode(evaluation)) + b"\n")
        # The warnings are among the evaluation's notes, which the report shows.
        write_report(msgspec.structs.replace(result, warnings=[]), Path(out) / REPORT_NAME, evaluation)
    return evaluation


def _check_choices(on: str, hide: float, seed: int, precision: float) -> None:
    if on != "direct":
        raise InputError(f"evaluate runs only directly, not on {on}: leave out --on; the stack has the same stages")
    if not 0 < hide < 1:
        raise InputError(f"--hide must be a share between 0 and 1, such as 0.3, not {hide:g}")
    if not 0 < precision <= 1:
        raise InputError(f"--precision must be above 0 and at most 1, such as 0.95, not {precision:g}")
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"--seed must be a whole number from 0 to {MAX_SEED}, not {seed}")
