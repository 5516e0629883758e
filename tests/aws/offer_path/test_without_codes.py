"""The stack's clusters of offers without identifiers, against a reference that is written for plainness alone."""

from itertools import combinations
from random import Random

import pytest

from prodsynth.aws.offer_path.clustering import stored_graph
from prodsynth.records import Offer
from prodsynth.synthesis import components
from prodsynth.synthesis.identity.similarity import links
from prodsynth.synthesis.identity.similarity.comparison import cosine
from prodsynth.synthesis.identity.similarity.scorer import PairScorer
from prodsynth.synthesis.model import Model

MAKERS = ("Aldervik", "Brumhald")
LINES = ("Whistler", "Gooseneck", "Samovar")
EXTRAS = ("copper", "enamel", "rapid", "travel", "retro")
SHARED_BY_AT_MOST = 11  # low, so that keys fill up and empty again


def random_offer(random, merchant, number):
    words = [random.choice(MAKERS), random.choice(LINES), *random.sample(EXTRAS, random.randint(0, 2))]
    random.shuffle(words)
    return Offer(merchant, str(number), " ".join(words), category="Kettles", price=str(random.randint(30, 36)))


def reference(reconciled, scorer):
    """Every pair of blocks is looked at, and every mean is worked out afresh before each join."""
    blocks = {}
    for offer in reconciled:
        blocks.setdefault(offer.keys[0], []).append(offer.member)
    profiles = {block: links.summary_of(members).profiles for block, members in blocks.items()}
    keys = {block: {key for profile in own for key in profile.blocking_keys} for block, own in profiles.items()}
    chances = {block: {} for block in blocks}
    for one, other in combinations(blocks, 2):
        if any(sum(key in own for own in keys.values()) <= SHARED_BY_AT_MOST for key in keys[one] & keys[other]):
            pairs = [(scorer.side(a), scorer.side(b)) for a in profiles[one] for b in profiles[other]]
            best = max(scorer(pair for pair in pairs if scorer.is_worth_scoring(*pair, cosine(*pair))), default=0)
            if best >= links.MIN_LINK:
                chances[one][other] = chances[other][one] = best
    chances = scorer.among_rivals(chances, {block: {one.ref[0] for one in own} for block, own in blocks.items()})

    def mean(pair):
        ours, theirs = ([block for block in group for _ in profiles[block]] for group in pair)
        scores = [(round(1000 * chances[a].get(b, 0)), 3 if keys[a] & keys[b] else 1) for a in ours for b in theirs]
        return sum(score * weight for score, weight in scores) / sum(weight for _, weight in scores)

    groups = [[block] for block in sorted(blocks)]
    while len(groups) > 1 and mean(best := max(combinations(groups, 2), key=mean)) >= 500:
        groups = [group for group in groups if group not in best] + [best[0] + best[1]]
    return {frozenset(member.ref for block in group for member in blocks[block]) for group in groups}


def send_changes(world, random):
    feeds = {merchant: {} for merchant in "abc"}
    for _ in range(9):
        merchant = random.choice("abc")
        feed = feeds[merchant]
        for number in random.sample(sorted(feed), random.randint(0, len(feed) // 2)):
            del feed[number]
        feed |= {number: random_offer(random, merchant, number) for number in random.sample(range(14), 7)}
        world.upload(random.sample(list(feed.values()), len(feed)), key=f"feeds/{merchant}.jsonl", allow_shrink=True)
        for _ in range(random.randint(0, 40)):
            world.stack.poller.deliver(random.choice(world.stack.poller.sources))
    world.stack.drain()
    return [offer for feed in feeds.values() for offer in feed.values()]


@pytest.mark.parametrize("seed", range(5))
def test_the_stacks_clusters_are_the_references(world, monkeypatch, seed):
    for module in (links, stored_graph):
        monkeypatch.setattr(module, "MAX_BLOCKS_OF_KEY", SHARED_BY_AT_MOST)
    offers = send_changes(world, Random(seed))

    model = world.resources.work.read(f"models/{world.resources.models.current()}/model", Model)
    result = world.deployment.results()
    clusters = {frozenset((one.merchant, one.id) for one in product.offers) for product in result.products}
    assert clusters == reference(result.reconciled, PairScorer(model.matching.scorer))
    assert 1 < len(clusters) < len({offer.keys[0] for offer in result.reconciled})
    world.assert_same_as_direct(offers)


@pytest.mark.parametrize("seed", range(2))
def test_components_that_outgrow_their_bound_and_shrink_again_end_as_in_a_direct_run(world, monkeypatch, seed):
    monkeypatch.setattr(components, "MAX_BLOCKS", 4)
    world.assert_same_as_direct(send_changes(world, Random(seed)))
