"""Which blocks are compared, and how likely two are to be one product. That depends on the two blocks alone."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter

from prodsynth.records import Member, Profile, Summary
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, FACTS, conflict
from prodsynth.synthesis.identity.similarity.comparison import Side, cosine
from prodsynth.synthesis.identity.similarity.scorer import Links, PairScorer
from prodsynth.work.spread import Spread, batches, in_turn

MAX_REPRESENTATIVES = 3
MAX_BLOCKS_OF_KEY = 60  # a blocking key that more blocks share is ignored, which bounds the work
MIN_LINK = 0.1  # less counts as 0
MIN_HOPE = 0.03
SHARE_OF_MATCHED_OFFERS = 0.6  # in a link to a catalog product, whose own record says most
BLOCKS_PER_BATCH = 250
BLOCKS_AT_HAND = 1 << 12  # each takes some 20 KB once it is ready to be compared


def blocking_keys_of(summary: Summary) -> set[str]:
    return {key for profile in summary.profiles for key in profile.blocking_keys}


def resembled_by(summary: Summary) -> set[str]:
    return {CATALOG_PREFIX + product_id for profile in summary.profiles for product_id in profile.resembles}


def summary_of(members: Collection[Member]) -> Summary:
    """Representatives are drawn by hash, each merchant's first before any second."""
    drawn: Counter[str] = Counter()
    ranked: list[tuple[bool, int, int, Profile]] = []
    for member in sorted(members, key=lambda member: (zlib.crc32(repr(member.ref).encode()), member.ref)):
        if member.profile:
            drawn[member.ref[0]] += 1
            ranked.append((not member.profile.title, drawn[member.ref[0]], len(ranked), member.profile))
    profiles = tuple(profile for *_, profile in sorted(ranked)[:MAX_REPRESENTATIVES])
    return Summary(profiles, tuple(sorted(facts_of(members))))


def facts_of(members: Iterable[Member]) -> set[str]:
    return {fact for member in members for fact in member.traits.get(FACTS, "").split()}


def exclude_each_other(one: str, other: str, facts: Collection[str], others: Collection[str]) -> bool:
    if one.startswith(CATALOG_PREFIX) and other.startswith(CATALOG_PREFIX):
        return True
    return conflict(facts, others)


def candidates_of(block: str, summary: Summary, sharing: Callable[[str], Collection[str]]) -> set[str]:
    """`sharing` gives the blocks that have a blocking key."""
    groups = map(sharing, blocking_keys_of(summary))
    return resembled_by(summary).union(*(group for group in groups if len(group) <= MAX_BLOCKS_OF_KEY)) - {block}


class Linker:
    def __init__(self, scorer: PairScorer, summary: Callable[[str], Summary]) -> None:
        """A catalog product that no offer is matched to has an empty `summary`."""
        self._score = scorer
        self._summary = summary
        self._sides = lru_cache(maxsize=BLOCKS_AT_HAND)(lambda block: list(map(scorer.side, summary(block).profiles)))

    def __call__(self, pairs: Iterable[tuple[str, str]]) -> list[tuple[str, str, float]]:
        """The pairs of blocks that are linked, each with the probability of its likeliest pair of representatives.

        A mean would be too low, as one offer of a block may be worded too poorly to match anything.
        """
        compared = {pair: self._nearest_first(*sorted(pair)) for pair in pairs}
        scored = [pair for pair, sides in compared.items() if sides]
        chances = dict(zip(scored, self._score(compared[pair][0] for pair in scored), strict=True))
        # Most pairs are hopeless, which their nearest representatives show.
        rest = [(pair, sides) for pair in scored if chances[pair] >= MIN_HOPE for sides in compared[pair][1:]]
        for (pair, _), chance in zip(rest, self._score(sides for _, sides in rest), strict=True):
            chances[pair] = max(chances[pair], chance)
        links = []
        for one, other in compared:
            chance = chances.get((one, other), 0.0)
            if one.startswith(CATALOG_PREFIX) or other.startswith(CATALOG_PREFIX):
                direct = max(self._resemblance(one, other), self._resemblance(other, one))
                chance = round(direct + SHARE_OF_MATCHED_OFFERS * max(chance - direct, 0), 3)
            if chance >= MIN_LINK:
                links.append((one, other, chance))
        return links

    def _nearest_first(self, one: str, other: str) -> list[tuple[Side, Side]]:
        """The pairs of representatives that are worth scoring."""
        if exclude_each_other(one, other, self._summary(one).facts, self._summary(other).facts):
            return []
        pairs = [(cosine(ours, theirs), ours, theirs) for ours in self._sides(one) for theirs in self._sides(other)]
        pairs.sort(key=itemgetter(0), reverse=True)
        return [(ours, theirs) for close, ours, theirs in pairs if self._score.is_worth_scoring(ours, theirs, close)]

    def _resemblance(self, block: str, other: str) -> float:
        if not other.startswith(CATALOG_PREFIX) or not (profiles := self._summary(block).profiles):
            return 0.0
        product_id = other.removeprefix(CATALOG_PREFIX)
        return round(sum(profile.resembles.get(product_id, 0.0) for profile in profiles) / len(profiles), 3)


def blocks_by_key(summaries: Mapping[str, Summary]) -> dict[str, list[str]]:
    sharing: dict[str, list[str]] = defaultdict(list)
    for block, summary in summaries.items():
        for key in blocking_keys_of(summary):
            sharing[key].append(block)
    return sharing


def link_all(
    blocks: Iterable[str], summary: Callable[[str], Summary], scorer: PairScorer, spread: Spread = in_turn
) -> dict[str, Links]:
    summary = lru_cache(maxsize=4 * BLOCKS_AT_HAND)(summary)
    sharing: dict[str, list[str]] = defaultdict(list)
    order = {}
    for block in blocks:
        # Like titles are neighbours, so a batch meets the same blocks again and again.
        order[block] = "".join(f"{one.category} {one.title}" for one in summary(block).profiles[:1])
        for key in blocking_keys_of(summary(block)):
            sharing[key].append(block)
    blocks = sorted(order, key=order.__getitem__)
    shared = {key: own for key, own in sharing.items() if 1 < len(own) <= MAX_BLOCKS_OF_KEY}
    del order, sharing
    link = Linker(scorer, summary)

    def link_some(some: Sequence[str]) -> list[tuple[str, str, float]]:
        return link(
            (block, other)
            for block in some
            for other in candidates_of(block, summary(block), lambda key: shared.get(key, ()))
            if block < other or other in resembled_by(summary(block))
        )

    links: dict[str, Links] = defaultdict(dict)
    for found in spread(link_some, batches(blocks, BLOCKS_PER_BATCH)):
        for one, other, chance in found:
            links[one][other] = links[other][one] = chance
    return links
