"""The direct runner: the stack's stages on this machine, with no AWS."""

from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.overrides import read_overrides
from prodsynth.local.direct.gathering import gather_offers as gather_offers
from prodsynth.local.direct.learning import check_matcher as check_matcher
from prodsynth.local.direct.learning import learn as learn
from prodsynth.local.direct.synthesizing import synthesize as synthesize
from prodsynth.local.direct.synthesizing import synthesize_all as synthesize_all
from prodsynth.records import RunResult
from prodsynth.settings import Settings
from prodsynth.synthesis.outcomes import idle_pins, outcome_of_rejected
from prodsynth.work.progress import Progress, silent


def run_direct(
    catalog: Path,
    matches: Path | None,
    feeds: Sequence[Path],
    settings: Settings,
    progress: Progress = silent,
    overrides: Path | None = None,
) -> RunResult:
    check_matcher(settings.matcher)  # before the pages are fetched
    known_products = read_catalog(catalog)
    known_matches = read_matches(matches) if matches else []
    corrections = read_overrides(overrides) if overrides else []
    offers, rejected = gather_offers(feeds, settings, progress)
    model, correspondences, warnings = learn(known_products, known_matches, offers, settings, progress, corrections)
    del known_products, known_matches  # the model has what is needed of them
    result = synthesize_all(model, offers, progress)
    result.outcomes.extend(map(outcome_of_rejected, rejected))
    warnings += idle_pins(corrections, result.reconciled)
    return replace(result, correspondences=correspondences, warnings=warnings, overrides=corrections)
