"""The default matcher. It goes beyond the paper's section 3; docs/correspondences.md gives the method."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.attributes.hallmarks import Hallmarks, fillers_of
from prodsynth.learning.attributes.profiles import Profile
from prodsynth.learning.attributes.signals import Sheet, Usage, best_similarity, merchants_best, sheet_of
from prodsynth.learning.attributes.weights import (
    GENERAL,
    NAME_SIGNALS,
    Lesson,
    Signals,
    by_matches,
    by_names,
    lesson_of,
    weights_from,
)
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.classifier import BIAS, Floats
from prodsynth.text.terms import plain
from prodsynth.work.spread import Spread, in_turn

ACCEPTED = 0.5
PLAUSIBLE = 0.15  # weaker candidates are reported only if a rival is all that speaks against them
CONFIDENT = 0.9


def match_by_agreement(
    evidence: Sequence[Evidence],
    catalog: Sequence[CatalogProduct],
    labels: Sequence[Correspondence] = (),
    spread: Spread = in_turn,
) -> tuple[list[Correspondence], str]:
    """The candidates, and which weights judged them. A label settles its candidate and teaches the others."""
    products: dict[str, list[CatalogProduct]] = defaultdict(list)
    for product in catalog:
        if product.attributes:
            products[product.category].append(product)
    groups: dict[str, list[Evidence]] = defaultdict(list)
    for group in sorted(evidence, key=lambda group: group.merchant):
        if group.spellings and group.category in products:
            groups[group.category].append(group)
    usage = Usage(evidence)
    fillers = fillers_of(catalog)

    def labels_of(category: str) -> list[Correspondence]:
        return [label for label in labels if label.category == category]

    def study(category: str) -> tuple[Sheet, list[Lesson]]:
        profile = Profile(products[category])
        sheet = sheet_of(groups[category], profile, Hallmarks(profile, products[category], fillers), usage, spread)
        return sheet, _lessons(sheet, labels_of(category))

    studied = dict(zip(sorted(groups), spread(study, sorted(groups)), strict=True))
    weights, note = weights_from([lesson for _, lessons in studied.values() for lesson in lessons])

    def match(category: str) -> list[Correspondence]:
        sheet, own = studied[category][0], labels_of(category)
        scores = _probability(_described(sheet, sheet.signals, weights, own), weights)
        unrivalled = _probability(sheet.signals, weights) >= ACCEPTED
        return list(_report(sheet, _settled(sheet, scores, own), unrivalled | sheet.identical))

    found = [one for some in spread(match, sorted(groups)) for one in some]
    return sorted(_carried_over(found), key=lambda one: (one.merchant, one.category)), note


def _carried_over(found: Sequence[Correspondence]) -> Iterator[Correspondence]:
    """A plausible candidate is accepted where its merchant surely means the same in another category."""
    sure = {(one.merchant, one.merchant_attribute, one.catalog_attribute) for one in found if one.score >= CONFIDENT}
    settled = {(one.merchant, one.category, one.merchant_attribute) for one in found if one.accepted}
    for one in found:
        is_open = one.score >= PLAUSIBLE and (one.merchant, one.category, one.merchant_attribute) not in settled
        is_sure = (one.merchant, one.merchant_attribute, one.catalog_attribute) in sure
        yield replace(one, score=ACCEPTED, accepted=True) if is_open and is_sure else one


def _described(
    sheet: Sheet, signals: Signals, weights: Mapping[str, float], labels: Sequence[Correspondence]
) -> Signals:
    """The signals, with those that depend on a first pass over the other candidates."""
    scores = _probability(_with_competition(sheet, signals, weights), weights)
    alias = np.maximum(_aliases(sheet, _settled(sheet, scores, labels)) - signals["name"], 0)
    return _with_competition(sheet, signals | {"alias": alias}, weights)


def _lessons(sheet: Sheet, labels: Sequence[Correspondence]) -> list[Lesson]:
    """Each source of labels is hidden from the signals that describe them, or the fit would only learn the source."""
    nameless = {name: signal for name, signal in sheet.signals.items() if name not in NAME_SIGNALS}
    lessons = [
        lesson_of("names", _with_competition(sheet, nameless, GENERAL), by_names(sheet)),
        lesson_of("matches", _described(sheet, sheet.unaided, GENERAL, ()), by_matches(sheet)),
    ]
    if labels:
        verdicts = _settled(sheet, np.full(sheet.identical.shape, np.nan), labels)
        lessons.append(lesson_of("overrides", _described(sheet, sheet.signals, GENERAL, ()), verdicts))
    return lessons


def _settled(sheet: Sheet, scores: Floats, labels: Sequence[Correspondence]) -> Floats:
    rows = {(group.merchant, name): row for row, (group, name) in enumerate(sheet.rows)}
    for label in labels:
        row = rows.get((label.merchant, plain(label.merchant_attribute)))
        if row is not None and (leader := sheet.profile.leaders.get(label.catalog_attribute)):
            scores[row, sheet.profile.attributes.index(leader)] = label.accepted
    return scores


def _odds(signals: Mapping[str, Floats], weights: Mapping[str, float]) -> Floats:
    return np.asarray(weights[BIAS] + sum(weights[name] * signal for name, signal in signals.items()))


def _probability(signals: Mapping[str, Floats], weights: Mapping[str, float]) -> Floats:
    return np.asarray(1 / (1 + np.exp(-_odds(signals, weights).clip(-30, 30))))


def _with_competition(sheet: Sheet, signals: Signals, weights: Mapping[str, float]) -> Signals:
    """How far a candidate trails the name's best attribute, and the merchant's best name for the attribute."""
    odds = _odds(signals, weights)
    attribute = odds.max(axis=1, keepdims=True) - odds
    agreement = signals["agreement"]
    as_good = (signals["beyond chance"] >= 0.8) & (agreement >= agreement.max(axis=1, keepdims=True) - 0.03)
    attribute = np.where(as_good, 0, attribute)  # one name can feed several attributes
    name = merchants_best(sheet.rows, odds) - odds
    return signals | {"better attribute": attribute, "better name": name, "both better": np.minimum(attribute, name)}


def _aliases(sheet: Sheet, scores: Floats) -> Floats:
    """A name that is confidently mapped lends its words to other names."""
    spellings = [group.spellings[name] for group, name in sheet.rows]
    sure = (scores >= CONFIDENT) & (scores == scores.max(axis=1, keepdims=True)) & ~sheet.identical
    aliases = sorted({(spellings[row], column) for row, column in np.argwhere(sure).tolist()})
    return best_similarity(spellings, aliases, sheet.profile, others_only=True) ** 2


def _report(sheet: Sheet, scores: Floats, notable: NDArray[np.bool_]) -> Iterator[Correspondence]:
    for row, column in np.argwhere((scores >= PLAUSIBLE) | notable).tolist():
        group, name = sheet.rows[row]
        score = round(float(scores[row, column]), 4)
        attribute = sheet.profile.attributes[column]
        yield Correspondence(group.merchant, group.category, group.spellings[name], attribute, score, score >= ACCEPTED)
