"""Why offers were joined or kept apart, in lines of text."""

from collections.abc import Iterator, Mapping

from prodsynth.records import Link, OfferRef, Outcome, Profile, ReconciledOffer, RunResult
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, FACTS, GTIN_PREFIX, conflict
from prodsynth.synthesis.identity.similarity.comparison import Side, agree, own_tokens
from prodsynth.synthesis.identity.similarity.links import MIN_LINK
from prodsynth.synthesis.identity.similarity.vocabulary import Vocabulary

_VERDICTS = {
    "joined": "joined with",
    "other identifier": "kept apart, as their GTINs or catalog products differ, from",
    "unlikely": "kept apart, as the two products' offers are not likely enough one on average, from",
}


def links_of_offer(result: RunResult, offer: ReconciledOffer) -> Iterator[str]:
    links = _links(result, offer.keys[0]) if offer.keys else {}
    examples = {one.keys[0]: one for one in result.reconciled if one.keys and one.keys[0] in links}
    for block, link in sorted(links.items(), key=lambda entry: (-entry[1].probability, entry[0])):
        if block.startswith(CATALOG_PREFIX):
            name = f"the catalog's {block.removeprefix(CATALOG_PREFIX)}"
        else:
            name = f"{examples[block].merchant} {examples[block].id}" if block in examples else block
        yield f"At a probability of {link.probability:.2f}, it was {_VERDICTS[link.verdict]} {name}"
        if other := examples.get(block):
            yield f"  {other.title}"
            yield from _differences(offer.profile, other.profile)


def two_offers(result: RunResult, one: Outcome, other: Outcome) -> Iterator[str]:
    offers: Mapping[OfferRef, ReconciledOffer] = {offer.ref: offer for offer in result.reconciled}
    ours, theirs = (offers.get((outcome.merchant or "", outcome.id or "")) for outcome in (one, other))
    for outcome, offer in ((one, ours), (other, theirs)):
        ending = outcome.product_id or outcome.reason
        yield f"{outcome.merchant} {outcome.id}: {offer.title if offer else ''}  ({ending})"
    if not (ours and theirs and ours.keys and theirs.keys):
        yield "They were not compared, as one of them is in no product."
        return
    together = one.product_id == other.product_id
    yield f"They are {'one product' if together else 'two products'}: {_why(result, ours, theirs, together)}."
    yield from _differences(ours.profile, theirs.profile)


def _why(result: RunResult, one: ReconciledOffer, other: ReconciledOffer, together: bool) -> str:
    shared = [key for key in one.keys if key in other.keys]
    link = _links(result, one.keys[0]).get(other.keys[0])
    facts, others = (offer.traits.get(FACTS, "").split() for offer in (one, other))
    if together and shared and (not link or one.keys[0] == other.keys[0]):
        return f"they share the key {shared[0]}"
    if together:
        return f"their probability is {link.probability:.2f}" if link else "other offers of the product join them"
    if one.keys[0].startswith(CATALOG_PREFIX) and other.keys[0].startswith(CATALOG_PREFIX):
        return "they are matched to different catalog products"
    if conflict(facts, others):
        gtins = [fact for fact in facts if fact.startswith(GTIN_PREFIX)]
        return "their GTINs differ" if conflict(gtins, others) else "they differ in a value that identifies a product"
    if link and link.verdict == "other identifier":
        return f"their probability is {link.probability:.2f}, but their products have different GTINs or catalog ids"
    if link:
        return f"their probability is {link.probability:.2f}, and the mean over both products' offers is under 0.5"
    if one.profile and other.profile and not set(one.profile.blocking_keys).isdisjoint(other.profile.blocking_keys):
        return f"their probability is under {MIN_LINK}, or under that of likelier offers"
    return "they share no identifier and no rare word, so they were not scored"


def _links(result: RunResult, block: str) -> dict[str, Link]:
    """By the block at the other end."""
    ends = (
        (link.other if link.block == block else link.block, link)
        for link in result.links
        if block in (link.block, link.other)
    )
    return dict(ends)


def _differences(ours: Profile | None, theirs: Profile | None) -> Iterator[str]:
    if not (ours and theirs):
        return
    one, other = Side(ours, Vocabulary()), Side(theirs, Vocabulary())
    own, their = own_tokens(one, other), own_tokens(other, one)
    both = sorted(one.values.keys() & other.values.keys())
    facts = {
        "words of both": [token for token in one.weights if token not in own],
        "only the first": [token for token in one.weights if token in own],
        "only the second": [token for token in other.weights if token in their],
        "same values": [name for name in both if agree(one, other, name)],
        "other values": [
            f"{name} ({ours.values[name]} or {theirs.values[name]})" for name in both if not agree(one, other, name)
        ],
        "prices": [f"{ours.price:.2f}", f"{theirs.price:.2f}"] if ours.price and theirs.price else [],
    }
    yield from (f"  {name}: {', '.join(found)}" for name, found in facts.items() if found)
