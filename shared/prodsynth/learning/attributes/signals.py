"""Turn one category's evidence into signals for every candidate: a merchant's name against a catalog attribute."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from prodsynth.learning.attributes.agreement import Tally
from prodsynth.learning.attributes.evidence import SAMPLE_VALUES, Evidence
from prodsynth.learning.attributes.hallmarks import Hallmarks
from prodsynth.learning.attributes.names import name_similarity
from prodsynth.learning.attributes.profiles import Profile
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import plain
from prodsynth.work.spread import Spread, batches, in_turn

PEER_PRODUCTS = 25  # other merchants' use of a name counts for at most this many of the merchant's own products
FOREIGN_PRODUCTS = 6  # and its use in other categories for this many
ROWS_PER_BATCH = 250

_FIELDS = len(Tally._fields)


@dataclass(frozen=True)
class Sheet:
    """One category. Each row is a merchant's name, and each column a catalog attribute."""

    rows: list[tuple[Evidence, str]]  # a group's rows are adjacent
    profile: Profile
    identical: NDArray[np.bool_]
    signals: dict[str, Floats]
    unaided: dict[str, Floats]  # the signals, had the merchant no matches in the category
    own: Floats  # the merchant's own tallies, with the fields on the last axis


class Usage:
    """Tallies summed over all categories, by plain merchant name and plain catalog attribute, and samples too."""

    def __init__(self, evidence: Sequence[Evidence]) -> None:
        self.sums: dict[str, dict[str, Floats]] = defaultdict(lambda: defaultdict(lambda: np.zeros(_FIELDS)))
        self._samples: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for group in evidence:
            for name, sample in group.samples.items():
                self._samples[group.merchant, name].update(sample)
            for name, tallies in group.tallies.items():
                for attribute, tally in tallies.items():
                    self.sums[name][plain(attribute)] += tally

    def sample(self, group: Evidence, name: str) -> Mapping[str, int]:
        """A few offers tell little, so they are joined by the merchant's offers in other categories."""
        own = group.samples.get(name, {})
        if sum(own.values()) >= SAMPLE_VALUES:
            return own
        return dict(self._samples[group.merchant, name].most_common(SAMPLE_VALUES)) | own


def sheet_of(
    groups: Sequence[Evidence], profile: Profile, hallmarks: Hallmarks, usage: Usage, spread: Spread = in_turn
) -> Sheet:
    rows = [(group, name) for group in groups for name in sorted(group.spellings)]
    places = {attribute: place for place, attribute in enumerate(profile.attributes)}
    columns = {attribute: places[leader] for attribute, leader in sorted(profile.leaders.items())}
    plain_columns = {plain(attribute): column for attribute, column in columns.items()}
    identical = np.zeros((len(rows), len(places)), bool)
    for row, (_, name) in enumerate(rows):
        if name in plain_columns:
            identical[row, plain_columns[name]] = True
    spellings = [group.spellings[name] for group, name in rows]
    samples = [group.samples.get(name, {}) for group, name in rows]
    fitted = spread(lambda batch: list(map(profile.fit, batch)), batches(samples, ROWS_PER_BATCH))
    fits = [fit for batch in fitted for fit in batch]
    offers = np.array([[sum(sample.values())] for sample in samples])
    looks = {
        "name": best_similarity(spellings, list(columns.items()), profile) ** 2,
        "identical": identical.astype(float),
        "vocabulary": np.array([vocabulary for vocabulary, _ in fits]) * offers / (offers + 1),
        "other kind": (1 - np.array([kind for _, kind in fits])) ** 2,
        "rare attribute": np.broadcast_to(np.clip(1 - profile.filled / 0.1, 0, 1), identical.shape),
    }
    marked = np.array([hallmarks.borne_by(usage.sample(group, name)) for group, name in rows])
    looks["hallmark"] = _unrivalled(rows, marked)
    own, lent = _tallies(rows, profile, columns, plain_columns, usage)
    return Sheet(rows, profile, identical, _signals(own + lent, looks), _signals(lent, looks), own)


def merchants_best(rows: Sequence[tuple[Evidence, str]], table: Floats) -> Floats:
    """For each cell, the greatest of its column among the same merchant's names."""
    _, starts, group_of = np.unique([group.merchant for group, _ in rows], return_index=True, return_inverse=True)
    return np.asarray(np.maximum.reduceat(table, starts)[group_of])


def _unrivalled(rows: Sequence[tuple[Evidence, str]], marked: Floats) -> Floats:
    """A hallmark counts as far as no other attribute shares it, and only for the name that bears it best."""
    runner_up = np.sort(np.pad(marked, ((0, 0), (1, 0))), axis=1)[:, -2:-1]
    lead = np.maximum(marked - runner_up, 0) * (marked == merchants_best(rows, marked))
    return np.asarray(np.minimum(2 * lead, 1))  # half is plenty, as new products bring new values


def best_similarity(
    spellings: Sequence[str], targets: Sequence[tuple[str, int]], profile: Profile, *, others_only: bool = False
) -> Floats:
    """Each spelling's similarity to each column, which is that to the nearest of the column's target names."""
    distinct = {spelling: place for place, spelling in enumerate(dict.fromkeys(spellings))}
    best = np.zeros((len(distinct), len(profile.attributes)))
    if targets:
        alike = name_similarity(list(distinct), [target for target, _ in targets], profile.attributes)
        names = np.array([plain(spelling) for spelling in distinct])
        for place, (target, column) in enumerate(targets):
            counts = names != plain(target) if others_only else True
            best[:, column] = np.maximum(best[:, column], alike[:, place] * counts)
    return best[[distinct[spelling] for spelling in spellings]]


def _tallies(
    rows: Sequence[tuple[Evidence, str]],
    profile: Profile,
    columns: Mapping[str, int],
    plain_columns: Mapping[str, int],
    usage: Usage,
) -> tuple[Floats, Floats]:
    """The merchant's own, and what other merchants and categories lend."""
    own = np.zeros((len(rows), len(profile.attributes), _FIELDS))
    for row, (group, name) in enumerate(rows):
        for attribute, tally in group.tallies.get(name, {}).items():
            own[row, columns[attribute]] += tally
    names = {name: place for place, name in enumerate(dict.fromkeys(name for _, name in rows))}
    name_of = np.array([names[name] for _, name in rows])
    foreign = np.zeros((len(names), *own.shape[1:]))
    for name, place in names.items():
        for attribute, sums in usage.sums.get(name, {}).items():
            if attribute in plain_columns:
                foreign[place, plain_columns[attribute]] += sums
    np.subtract.at(foreign, name_of, own)
    # A tally that was too weak to keep stands for products that did not agree.
    compared = np.array([[group.compared.get(name, 0)] for group, name in rows])
    own[..., 0] = np.where(own[..., 0] > 0, own[..., 0], compared * profile.filled)
    peers = np.zeros_like(foreign)
    np.add.at(peers, name_of, own)
    return own, _capped(peers[name_of] - own, PEER_PRODUCTS) + _capped(foreign, FOREIGN_PRODUCTS)[name_of]


def _signals(tallies: Floats, looks: Mapping[str, Floats]) -> dict[str, Floats]:
    """`looks` are the signals that need no matches."""
    products, agreed, chance, covered, associated = np.moveaxis(tallies, -1, 0)
    room = np.maximum(products - chance, 0)
    error = np.sqrt(chance * room / np.maximum(products, 1))
    beyond_chance = np.clip((agreed - chance - 0.5 * error) / (room + 1.5), 0, 1)
    association = np.maximum(associated / (products + 5) - beyond_chance, 0)
    explained = np.maximum(agreed, associated)
    named_alike = np.sqrt(looks["name"] * np.maximum(looks["vocabulary"], association))
    return {
        **looks,
        "beyond chance": beyond_chance,
        "agreement": agreed / (products + 2),
        "disagreement": np.clip(0.7 * products - explained, 0, None) / (0.7 * products + 3),
        "surplus": beyond_chance * (1 - covered / np.maximum(agreed, 0.01)).clip(0, 1) ** 4,
        "association": association,
        "name and vocabulary": named_alike,
        "untested": named_alike * 3 / (products + 3),  # with few matches, these two must carry the verdict
        "hallmark": looks["hallmark"] * ((agreed + 1) / (products + 1)) ** 2,  # unless the matches contradict it
    }


def _capped(sums: Floats, products: float) -> Floats:
    sums = np.maximum(sums, 0)
    return np.asarray(sums * products / (sums[..., :1] + products))
