"""Score a model on held-out history."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from msgspec.structs import replace

from prodsynth.learning.history import in_hash_order
from prodsynth.learning.score import Score
from prodsynth.records import CatalogProduct, Match, Offer, ReconciledOffer
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX
from prodsynth.synthesis.identity.similarity.linkage import LIKELY
from prodsynth.text.quantities import same_value

MAX_TRIALS = 2_000
MAX_TRIALS_PER_PRODUCT = 20  # or one best seller would decide

Trial = tuple[Offer, CatalogProduct]


def draw_trials(held_out: Sequence[Match], catalog: Sequence[CatalogProduct], offers: Iterable[Offer]) -> list[Trial]:
    """A bounded sample, the same in any order of arrival."""
    products = {product.id: product for product in catalog}
    product_of = {(match.merchant, match.offer_id): products[match.product_id] for match in held_out}
    drawn: Counter[str] = Counter()
    trials = []
    for offer in in_hash_order(offer for offer in offers if offer.ref in product_of):
        product = product_of[offer.ref]
        drawn[product.id] += 1
        if drawn[product.id] <= MAX_TRIALS_PER_PRODUCT:
            trials.append((offer, product))
    return trials[:MAX_TRIALS]


def score_on(trials: Sequence[Trial], reconcile: Callable[[Offer], ReconciledOffer]) -> Score | None:
    if not trials:
        return None
    found = 0
    agreements = []
    for offer, product in trials:
        reconciled = reconcile(replace(offer, id=""))  # by its id, the model would know the given match
        resembles = reconciled.profile.resembles if reconciled.profile else {}
        found += reconciled.keys[:1] == (CATALOG_PREFIX + product.id,) or resembles.get(product.id, 0) >= LIKELY
        agreements += [
            same_value(claim.value, product.attributes[claim.attribute])
            for claim in reconciled.claims
            if claim.attribute in product.attributes
        ]
    values = sum(len(product.attributes) for _, product in trials)
    return Score(len(trials), found, values, agreements.count(True), agreements.count(False))
