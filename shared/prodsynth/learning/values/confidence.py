"""Calibrate confidence: fuse the matched offers of catalog products, and see how often the result is the catalog's."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from prodsynth.learning.fitting import Examples, fit_classifier
from prodsynth.learning.schema import columns_of, products_by_category
from prodsynth.records import SIGNAL, CatalogProduct, ReconciledOffer
from prodsynth.synthesis.values.agreement import agree, agree_in_part
from prodsynth.synthesis.values.claims import ValueModel
from prodsynth.synthesis.values.confidence import (
    FEATURES,
    GENERAL_WEIGHTS,
    MIN_USES,
    UNCALIBRATED,
    AttributeRecord,
    ConfidenceModel,
    features_of,
)
from prodsynth.synthesis.values.election import Election, elect, votes_by_attribute
from prodsynth.text.quantities import value_key

MIN_VALUES = 30  # right ones, and wrong ones
MAX_VALUES = 60_000
MIN_TRIALS_OF_ATTRIBUTE = 5
PRIOR_TRIALS = 3
MAX_COMMON_VALUES = 200  # of an attribute
PART_WEIGHT = 0.5  # of a value that is right in part, which counts half right
UNCALIBRATED_NOTE = (
    "confidence is not calibrated, as history gives {count} wrong or right values of the {needed} needed"
)

Sold = tuple[CatalogProduct, Sequence[ReconciledOffer]]


class _Trial(NamedTuple):
    election: Election
    credit: float
    weight: float
    own: bool  # the product has the value in the same words


def learn_confidence(
    catalog: Sequence[CatalogProduct], sold: Sequence[Sold], values: ValueModel
) -> tuple[ConfidenceModel, list[str]]:
    """The list says what could not be trained."""
    trials: dict[tuple[str, str], list[_Trial]] = defaultdict(list)
    count = 0
    for place, (product, offers) in enumerate(sold):
        # A new product often has fewer offers than one that is well known.
        for some in [offers] if len(offers) < 3 else [offers, offers[: place % 2 + 1]] if count < MAX_VALUES else []:
            for attribute, trial in _trials(product, some):
                trials[product.category, attribute].append(trial)
                count += 1
    records: dict[str, dict[str, AttributeRecord]] = defaultdict(dict)
    columns = {category: columns_of(own) for category, own in products_by_category(catalog).items()}
    rows, labels, weights = [], [], []
    for (category, attribute), own in sorted(trials.items()):
        if len(own) < MIN_TRIALS_OF_ATTRIBUTE:
            continue
        is_free_text = values.categories[category].forms[attribute].kind in ("list", "text")
        expected = sum(trial.election.share for trial in own) / len(own)
        right = sum(trial.credit * trial.weight for trial in own) + PRIOR_TRIALS * expected
        total = sum(trial.weight for trial in own) + PRIOR_TRIALS
        record = records[category][attribute] = _record(right / total, is_free_text, columns[category][attribute])
        for election, credit, weight, is_own in own:
            for label in {credit > 0, credit == 1}:
                rows.append(features_of(election, record, own=is_own))
                labels.append(label)
                weights.append(weight * (credit if label else 1 - credit))
    examples = Examples(FEATURES, np.array(rows, float), np.array(labels, bool), np.array(weights))
    if examples.fewer_answers < MIN_VALUES:
        return ConfidenceModel(), [UNCALIBRATED_NOTE.format(count=examples.fewer_answers, needed=MIN_VALUES)]
    return ConfidenceModel(fit_classifier(examples, GENERAL_WEIGHTS), dict(records)), []


def _record(right: float, is_free_text: bool, column: Sequence[str]) -> AttributeRecord:
    counts = Counter(map(value_key, column))
    common = sorted((-count, key) for key, count in counts.items() if count >= MIN_USES)[:MAX_COMMON_VALUES]
    usual = sum(count * (count - 1) for count in counts.values()) / len(column)
    uses = {key: counts[key] for _, key in common}
    return AttributeRecord(round(right, 3), is_free_text, uses, len(column), round(usual, 1))


def _trials(product: CatalogProduct, offers: Sequence[ReconciledOffer]) -> Iterator[tuple[str, _Trial]]:
    for attribute, votes in votes_by_attribute(offers).items():
        if not (expected := product.attributes.get(attribute)):
            continue
        if not (election := elect(votes)).conversions <= {SIGNAL, *UNCALIBRATED}:
            credit = 1 if agree(election.value, expected) else 0.5 if agree_in_part(election.value, expected) else 0
            own = value_key(election.value) == value_key(expected)
            yield attribute, _Trial(election, credit, PART_WEIGHT if 0 < credit < 1 else 1, own)
