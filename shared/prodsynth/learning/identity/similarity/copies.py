"""Learn how alike offers without an identifier must be to count as one product, with no score."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from prodsynth.records import Profile
from prodsynth.synthesis.identity.similarity.matching import naming_of, wording_of

MAX_MIXED_COPIES = 0.1
MAX_MIXED_TITLES = 0.02  # stricter, as the scorer could have told these apart


def copies_differ(offers: Sequence[Profile], labels: Sequence[str]) -> bool:
    products: dict[object, list[str]] = defaultdict(list)
    for offer, label in zip(offers, labels, strict=True):
        products[wording_of(offer)].append(label)
    mixed = [len(set(own)) > 1 for own in products.values() if len(own) > 1]
    return sum(mixed) > MAX_MIXED_COPIES * len(mixed) + 1


def named_by_title(offers: Sequence[Profile], labels: Sequence[str], catalog: Sequence[Profile]) -> tuple[str, ...]:
    """The categories whose products hardly share a title, if history shows that a title's offers are one product."""
    by_title: dict[object, list[tuple[object, str]]] = defaultdict(list)
    for offer, label in zip(offers, labels, strict=True):
        if not offer.codes:  # a code in the title would be what tells the product
            by_title[naming_of(offer)].append((wording_of(offer), label))
    varied = [own for own in by_title.values() if len({wording for wording, _ in own}) > 1]
    mixed = sum(len({label for _, label in own}) > 1 for own in varied)
    if mixed + 1 > MAX_MIXED_TITLES * len(varied):  # one more, so that a short history proves nothing
        return ()
    namesakes = Counter(map(naming_of, catalog))
    sizes = Counter(product.category for product in catalog)
    shared = Counter(product.category for product in catalog if namesakes[naming_of(product)] > 1)
    return tuple(sorted(name for name, size in sizes.items() if shared[name] <= MAX_MIXED_TITLES * size))
