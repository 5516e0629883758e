"""Turn correspondences into the table that renames offers at run time."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from prodsynth.learning.examples import Group
from prodsynth.learning.schema import columns_by_category
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.attributes.rename import CorrespondenceModel, Targets
from prodsynth.text.terms import pairs_of, plain


def lookup_of(
    correspondences: Sequence[Correspondence],
    catalog: Sequence[CatalogProduct],
    groups: Sequence[Group],
    *,
    share: bool,
) -> CorrespondenceModel:
    """With `share`, a name that training did not see at a merchant means what it does at most others."""
    accepted: dict[str, dict[str, dict[str, Targets]]] = {}
    for found in correspondences:
        if found.accepted:
            names = accepted.setdefault(found.category, {}).setdefault(found.merchant, {})
            names.setdefault(plain(found.merchant_attribute), {})[found.catalog_attribute] = found.score
    schemas = {category: tuple(columns) for category, columns in columns_by_category(catalog).items()}
    if not share:
        return CorrespondenceModel(accepted, schemas)
    known = {category: set(map(plain, attributes)) for category, attributes in schemas.items()}
    for category, merchants in accepted.items():
        known[category].update(*merchants.values())
    for group in sorted(groups, key=lambda group: (group.category, group.merchant)):
        seen = {plain(name) for example in group.examples for name, _ in pairs_of(example.offer)}
        for name in sorted(seen & known.get(group.category, set())):
            # No targets records a rejection, which the usual meaning must not undo.
            accepted.setdefault(group.category, {}).setdefault(group.merchant, {}).setdefault(name, {})
    return CorrespondenceModel(accepted, schemas, {category: _usual(found) for category, found in accepted.items()})


def _usual(merchants: Mapping[str, Mapping[str, Targets]]) -> dict[str, Targets]:
    users = Counter(name for names in merchants.values() for name in names)
    scores: dict[tuple[str, str], list[float]] = defaultdict(list)
    for merchant in sorted(merchants):
        for name, targets in merchants[merchant].items():
            for attribute, score in targets.items():
                scores[name, attribute].append(score)
    usual: dict[str, Targets] = {}
    for (name, attribute), found in sorted(scores.items()):
        if 2 * len(found) >= users[name]:
            usual.setdefault(name, {})[attribute] = round(sum(found) / users[name], 4)
    return usual
