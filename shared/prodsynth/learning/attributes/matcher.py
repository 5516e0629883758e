"""The default matcher. It goes beyond the paper's section 3; docs/correspondences.md gives the method."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.attributes.facts import Floats
from prodsynth.learning.attributes.profiles import Profile
from prodsynth.learning.attributes.signals import Sheet, Usage, best_similarity, sheet_of
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.text.terms import plain
from prodsynth.work.spread import Spread, in_turn

ACCEPTED = 0.5
PLAUSIBLE = 0.15  # weaker candidates are not reported
CONFIDENT = 0.9

# Log-odds for each signal. They are fixed, so that a catalog with no identical names is matched too.
PRIOR = {
    "bias": -5.5,
    "beyond chance": 6.0,
    "agreement": 1.5,
    "disagreement": -3.0,
    "surplus": -4.0,
    "association": 6.0,
    "name": 3.5,
    "name and vocabulary": 3.0,
    "untested": 2.5,
    "identical": 2.5,
    "vocabulary": 2.0,
    "other kind": -1.5,
    "rare attribute": -1.0,
    "alias": 2.0,
    "better attribute": -0.3,
    "better name": -0.05,
    "both better": -1.0,
}


def match_by_agreement(
    evidence: Sequence[Evidence],
    catalog: Sequence[CatalogProduct],
    labels: Sequence[Correspondence] = (),
    spread: Spread = in_turn,
) -> list[Correspondence]:
    """A label settles its candidate, and an accepted one also teaches similar names."""
    products: dict[str, list[CatalogProduct]] = defaultdict(list)
    for product in catalog:
        if product.attributes:
            products[product.category].append(product)
    groups: dict[str, list[Evidence]] = defaultdict(list)
    for group in evidence:
        if group.spellings and group.category in products:
            groups[group.category].append(group)
    usage = Usage(evidence)

    def match(category: str) -> list[Correspondence]:
        sheet = sheet_of(groups[category], Profile(products[category]), usage, spread)
        return list(_report(sheet, _judge(sheet, [label for label in labels if label.category == category])))

    found = [one for some in spread(match, sorted(groups)) for one in some]
    return sorted(found, key=lambda one: (one.merchant, one.category))


def _judge(sheet: Sheet, labels: Sequence[Correspondence]) -> Floats:
    signals = sheet.signals | {"bias": np.ones(sheet.identical.shape)}
    scores = _probability(signals | _competition(sheet, _odds(signals, PRIOR)), PRIOR)
    signals["alias"] = np.maximum(_aliases(sheet, _settled(sheet, scores, labels)) - signals["name"], 0)
    signals |= _competition(sheet, _odds(signals, PRIOR))
    return _settled(sheet, _probability(signals, PRIOR), labels)


def _settled(sheet: Sheet, scores: Floats, labels: Sequence[Correspondence]) -> Floats:
    rows = {(group.merchant, name): row for row, (group, name) in enumerate(sheet.rows)}
    for label in labels:
        row = rows.get((label.merchant, plain(label.merchant_attribute)))
        if row is not None and (leader := sheet.profile.leaders.get(label.catalog_attribute)):
            scores[row, sheet.profile.attributes.index(leader)] = label.accepted
    return scores


def _odds(signals: Mapping[str, Floats], weights: Mapping[str, float]) -> Floats:
    return np.asarray(sum(weights[name] * signal for name, signal in signals.items()))


def _probability(signals: Mapping[str, Floats], weights: Mapping[str, float]) -> Floats:
    return np.asarray(1 / (1 + np.exp(-_odds(signals, weights).clip(-30, 30))))


def _competition(sheet: Sheet, odds: Floats) -> dict[str, Floats]:
    """How far a candidate trails the name's best attribute, and the merchant's best name for the attribute."""
    _, starts, group_of = np.unique([group.merchant for group, _ in sheet.rows], return_index=True, return_inverse=True)
    attribute = odds.max(axis=1, keepdims=True) - odds
    agreement = sheet.signals["agreement"]
    as_good = (sheet.signals["beyond chance"] >= 0.8) & (agreement >= agreement.max(axis=1, keepdims=True) - 0.03)
    attribute = np.where(as_good, 0, attribute)  # one name can feed several attributes
    name = np.maximum.reduceat(odds, starts)[group_of] - odds
    return {"better attribute": attribute, "better name": name, "both better": np.minimum(attribute, name)}


def _aliases(sheet: Sheet, scores: Floats) -> Floats:
    """A name that is confidently mapped lends its words to other names."""
    spellings = [group.spellings[name] for group, name in sheet.rows]
    sure = (scores >= CONFIDENT) & (scores == scores.max(axis=1, keepdims=True)) & ~sheet.identical
    aliases = sorted({(spellings[row], column) for row, column in np.argwhere(sure).tolist()})
    return best_similarity(spellings, aliases, sheet.profile, others_only=True) ** 2


def _report(sheet: Sheet, scores: Floats) -> Iterator[Correspondence]:
    for row, column in np.argwhere((scores >= PLAUSIBLE) | sheet.identical).tolist():
        group, name = sheet.rows[row]
        score = round(float(scores[row, column]), 4)
        attribute = sheet.profile.attributes[column]
        yield Correspondence(group.merchant, group.category, group.spellings[name], attribute, score, score >= ACCEPTED)
