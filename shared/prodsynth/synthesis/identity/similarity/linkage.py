"""Average linkage over a component's links."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, TEXT_PREFIX
from prodsynth.synthesis.identity.similarity.links import exclude_each_other
from prodsynth.synthesis.identity.similarity.scorer import Links

LIKELY = 0.5  # groups join while the mean probability between them is at least this
SCORED_WEIGHT = 3  # of a pair of blocks in that mean, against one that was never compared and counts as 0


class Block(NamedTuple):
    size: int  # its representatives
    facts: set[str]
    blocking_keys: set[str]


def join_likely(
    groups: Mapping[str, list[str]], links: Mapping[str, Links], blocks: Mapping[str, Block]
) -> dict[str, list[str]]:
    """Groups of blocks go by their leading block, before and after."""
    groups = {leader: list(own) for leader, own in groups.items()}
    leader_of = {block: leader for leader, own in groups.items() for block in own}
    facts = {leader: set().union(*(blocks[block].facts for block in own)) for leader, own in groups.items()}
    totals: dict[str, Counter[str]] = defaultdict(Counter)  # in thousandths, so that any order gives the same sum
    for block, leader in leader_of.items():
        for other, chance in links.get(block, {}).items():
            if leader_of.get(other, leader) != leader:
                totals[leader][leader_of[other]] += round(1000 * chance) * blocks[block].size * blocks[other].size

    def weight(one: str, other: str) -> int:
        scored = other in links.get(one, ()) or not blocks[one].blocking_keys.isdisjoint(blocks[other].blocking_keys)
        return blocks[one].size * blocks[other].size * (SCORED_WEIGHT if scored else 1)

    def entry(one: str, other: str) -> tuple[float, str, str]:
        weights = sum(weight(ours, theirs) for ours in groups[one] for theirs in groups[other])
        return -SCORED_WEIGHT * totals[one][other] / (1000 * weights), min(one, other), max(one, other)

    waiting = [entry(one, other) for one in groups for other in totals[one] if one < other]
    heapq.heapify(waiting)
    while waiting and -waiting[0][0] >= LIKELY:
        _, one, other = best = heapq.heappop(waiting)
        is_current = one in groups and other in groups and best == entry(one, other)
        if not is_current or exclude_each_other(one, other, facts[one], facts[other]):
            continue
        leader, led = sorted((one, other), key=lambda block: _precedence(block, blocks[block].size))
        groups[leader] += groups.pop(led)
        facts[leader] |= facts[led]
        for third, total in totals.pop(led).items():
            del totals[third][led]
            if third != leader:
                totals[third][leader] = totals[leader][third] = totals[leader][third] + total
        for third in totals[leader]:
            heapq.heappush(waiting, entry(leader, third))
    return groups


def _precedence(block: str, size: int) -> tuple[bool, bool, int, str]:
    """The leading block gives the product its id, so it should be the one that lasts."""
    return not block.startswith(CATALOG_PREFIX), block.startswith(TEXT_PREFIX), -size, block
