"""Fit the pair scorer to labelled pairs."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from msgspec.structs import replace

from prodsynth.learning.fitting import Examples, cross_fit, fit_weights, stamp_of
from prodsynth.learning.identity.similarity.pairs import LabelledPair
from prodsynth.learning.identity.similarity.vocabulary import Pairs
from prodsynth.synthesis.classifier import BIAS, Classifier, Floats, Predictor
from prodsynth.synthesis.identity.similarity import rivals
from prodsynth.synthesis.identity.similarity.comparison import (
    FEATURES,
    GENERAL_WEIGHTS,
    Side,
    compare,
    have_rival_codes,
)
from prodsynth.synthesis.identity.similarity.links import MIN_LINK
from prodsynth.synthesis.identity.similarity.scorer import MIN_COSINE, ScorerModel
from prodsynth.synthesis.identity.similarity.vocabulary import Vocabulary
from prodsynth.work.spread import Spread, batches

MIN_PAIRS = 20  # of one product, and of two
PAIRS_PER_BATCH = 2_000
MAX_SHARE_CONFUSED = 0.02
MAX_STRICTER = 2.0  # log-odds; a catalog may hold true duplicates
COSINE_STEP = 0.1
MAX_LEAST_COSINE = 0.7
MAX_SHARE_SKIPPED = 0.02  # of the pairs in one step
PULL_AMONG_RIVALS = 20.0
UNTRAINED = (
    "the pair scorer is not trained, as matches and GTINs give only {count} of the {needed} pairs that it needs; "
    "offers without a shared identifier are matched by general weights and by what tells the catalog's products apart"
)


def fit_scorer(
    pairs: Sequence[LabelledPair], neighbours: Callable[[], Pairs], vocabulary: Vocabulary, spread: Spread
) -> tuple[ScorerModel, list[str]]:
    """`neighbours` gives like products of the catalog. The list says what could not be trained."""
    labels = np.array([pair.same for pair in pairs], bool)
    if (count := int(min(labels.sum(), (~labels).sum()))) < MIN_PAIRS:
        model = ScorerModel(vocabulary, _general_scorer(neighbours()), Classifier(rivals.GENERAL_WEIGHTS))
        return _stamped(model), [UNTRAINED.format(count=count, needed=MIN_PAIRS)]

    def rows_of(some: Sequence[LabelledPair]) -> Floats:
        return np.array([compare(pair.one, pair.other) for pair in some], float)

    rows = np.concatenate(list(spread(rows_of, batches(pairs, PAIRS_PER_BATCH))))
    examples = Examples(FEATURES, rows, labels, np.array([pair.weight for pair in pairs]))
    folds = np.array([zlib.crc32(pair.product.encode()) % 2 for pair in pairs], bool)
    classifier, chances = cross_fit(examples, GENERAL_WEIGHTS, folds, spread)
    among_rivals = _fit_among_rivals(pairs, chances)
    return _stamped(ScorerModel(vocabulary, classifier, among_rivals, _least_cosine(pairs, examples))), []


def _general_scorer(different: Pairs) -> Classifier:
    """The general weights, made stricter where they would take too many of the catalog's products for one."""
    odds = Predictor(Classifier(GENERAL_WEIGHTS), FEATURES).log_odds([compare(*pair) for pair in different])
    excess = float(np.quantile(odds, 1 - MAX_SHARE_CONFUSED, method="lower")) if len(odds) else 0.0
    return Classifier(GENERAL_WEIGHTS | {BIAS: round(GENERAL_WEIGHTS[BIAS] - min(max(excess, 0), MAX_STRICTER), 3)})


def _least_cosine(pairs: Sequence[LabelledPair], examples: Examples) -> float:
    """Among pairs with rival codes, the cosine under which hardly any is one product. Skipping those saves work."""
    rival = np.array([have_rival_codes(pair.one, pair.other) for pair in pairs])
    cosines = examples.rows[:, FEATURES.index("cosine")]
    least = MIN_COSINE
    while least < MAX_LEAST_COSINE:
        band = rival & (cosines >= least) & (cosines < least + COSINE_STEP)
        if examples.weights[band & examples.labels].sum() + 1 > MAX_SHARE_SKIPPED * examples.weights[band].sum():
            break
        least = round(least + COSINE_STEP, 2)
    return least


def _fit_among_rivals(pairs: Sequence[LabelledPair], chances: Floats) -> Classifier:
    """On probabilities from models that have not seen the product, so this also calibrates the scorer."""
    links: dict[Side, dict[Side, float]] = defaultdict(dict)
    linked = []
    for pair, chance in zip(pairs, chances.tolist(), strict=True):
        if chance >= MIN_LINK and pair.other.profile.merchant:
            links[pair.one][pair.other] = links[pair.other][pair.one] = chance
            linked.append(pair)
    merchants = {side: [side.profile.merchant] for side in links}
    rows = np.array([rivals.against_rivals(pair.one, pair.other, links, merchants) for pair in linked])
    labels, weights = np.array([pair.same for pair in linked], bool), np.array([pair.weight for pair in linked])
    examples = Examples(rivals.FEATURES, rows.reshape(-1, len(rivals.FEATURES)), labels, weights)
    return Classifier(fit_weights(examples, rivals.GENERAL_WEIGHTS, PULL_AMONG_RIVALS))


def _stamped(model: ScorerModel) -> ScorerModel:
    return replace(model, stamp=stamp_of(model))
