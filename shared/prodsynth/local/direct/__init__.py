"""The direct runner: the stack's stages on this machine, with no AWS."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from msgspec.structs import replace

from prodsynth.errors import InputError
from prodsynth.feeds.inputs import Paths, read_known
from prodsynth.feeds.overrides import ids_named
from prodsynth.local.direct.gathering import Gathered, gather
from prodsynth.local.direct.gathering import gather_offers as gather_offers
from prodsynth.local.direct.learning import check_matcher as check_matcher
from prodsynth.local.direct.learning import learn as learn
from prodsynth.local.direct.reuse import reuse_or_learn
from prodsynth.local.direct.synthesizing import synthesize as synthesize
from prodsynth.local.direct.synthesizing import synthesize_all as synthesize_all
from prodsynth.local.spool import in_memory
from prodsynth.local.workspace.ledger import Ledger
from prodsynth.local.workspace.memo import Memo
from prodsynth.records import RunResult
from prodsynth.settings import Settings
from prodsynth.synthesis.outcomes import idle_verdicts, outcome_of_rejected, unplaced_row
from prodsynth.work.progress import Progress, silent


def run_direct(
    catalog: Paths,
    matches: Paths,
    feeds: Sequence[Path],
    settings: Settings,
    progress: Progress = silent,
    overrides: Paths = None,
) -> RunResult:
    return in_memory(run_spooled(catalog, matches, feeds, settings, progress, overrides))


def run_spooled(
    catalog: Paths,
    matches: Paths,
    feeds: Sequence[Path],
    settings: Settings,
    progress: Progress = silent,
    overrides: Paths = None,
    ledger: Ledger | None = None,
    pages: Path | None = None,
    memo: Memo | None = None,
) -> RunResult:
    """A workspace gives its `ledger` of ids, its file of fetched `pages`, and the `memo` of its last run."""
    check_matcher(settings.matcher)  # before the pages are fetched
    notes: list[str] = []
    known = read_known(catalog, matches, overrides, notes.append)
    corrections, footprints = known.overrides, ledger.footprints if ledger else {}
    gathered = gather(feeds, settings, progress, pages)
    _refuse_a_catalog(gathered, {product.id: product.title for product in known.catalog})
    named = ids_named(corrections) | {product.id for product in known.catalog}
    judged = {name: offers for name, offers in footprints.items() if name in named}
    learn_now = partial(learn, known.catalog, known.matches, gathered.offers, settings, progress, corrections, judged)
    (model, correspondences, warnings), reused = (
        reuse_or_learn(memo, (known, judged), gathered.offers, settings, learn_now) if memo else (learn_now(), [])
    )
    del known, learn_now  # the model has what is needed of them
    result = synthesize_all(model, gathered.offers, progress, ledger, memo)
    unplaced = [*gathered.held(result), *map(unplaced_row, gathered.rejected)]
    result.outcomes.extend(map(outcome_of_rejected, gathered.rejected))
    ids = chain(
        footprints, (outcome.product_id or "" for outcome in result.outcomes if outcome.status == "synthesized")
    )
    warnings += gathered.warnings + idle_verdicts(corrections, result.reconciled, ids)
    return replace(
        result,
        correspondences=correspondences,
        warnings=warnings,
        overrides=corrections,
        unplaced=unplaced,
        notes=[*notes, *gathered.notes, *reused, *result.notes],
    )


def _refuse_a_catalog(gathered: Gathered, titles: Mapping[str, str]) -> None:
    """A feed whose every row is a catalog product, under its id and with no price or link, is the catalog again."""
    genuine: set[Path] = set()
    for at, (feed, _) in enumerate(gathered.origins):
        if feed not in genuine and ((one := gathered.offers[at]).price or one.url or titles.get(one.id) != one.title):
            genuine.add(feed)
    for feed in {feed for feed, _ in gathered.origins} - genuine:
        raise InputError(f"{feed}: its rows are the catalog's own products, so it is a catalog, not a feed")
