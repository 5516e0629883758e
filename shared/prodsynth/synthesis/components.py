"""Connected components of blocks: the unit that is clustered again when an offer changes.

A key may bridge the blocks of its members, judged from those members alone, and a link depends on its two blocks
alone. So the components are the same whatever the order of arrival, and can be found from any one of their blocks.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from msgspec.structs import replace

from prodsynth.records import Cluster, KeyGroup, Member, Summary
from prodsynth.synthesis.cluster import split
from prodsynth.synthesis.identity.similarity.links import MIN_LINK, link_all, summary_of
from prodsynth.synthesis.identity.similarity.scorer import Links, PairScorer
from prodsynth.synthesis.identity.ties import bridged_blocks
from prodsynth.work.spread import Spread, in_turn

MAX_BLOCKS = 200
# A component follows links from the first of these at which it has at most MAX_BLOCKS. The last follows none, and
# past that each block stands alone. This bounds the work.
LEAST_LINKS = (MIN_LINK, 0.3, 0.5, 0.7, 0.9, 0.99, 2.0)
KEPT_AT_HAND = 1 << 14  # members, and groups of them


class Component(NamedTuple):
    links: dict[str, Links]  # for each of its blocks
    members: list[Member]

    @property
    def blocks(self) -> tuple[str, ...]:
        return tuple(self.links)


class Graph(Protocol):
    """Each answer has an entry for everything that was asked for."""

    def groups(self, keys: Collection[str]) -> Mapping[str, KeyGroup]: ...

    def links(self, blocks: Collection[str]) -> Mapping[str, Links]: ...


def key_group(key: str, members: Iterable[Member]) -> KeyGroup:
    """Only a member's own block keeps its profile."""
    slim = (one if one.block == key or not one.profile else replace(one, profile=None) for one in members)
    ordered = tuple(sorted(slim, key=lambda member: member.ref))
    return KeyGroup(ordered, bridged_blocks(key, ordered) if ordered else ())


def members_of(blocks: Collection[str], graph: Graph) -> list[Member]:
    groups = graph.groups(blocks)
    return [member for block in blocks for member in groups[block].members if member.block == block]


def components(seeds: Iterable[str], graph: Graph) -> Iterator[Component]:
    """The component of each seed, once, unless it has no members."""
    done: set[str] = set()
    too_large: dict[float, set[str]] = defaultdict(set)
    for seed in seeds:
        if seed not in done:
            reaches = (_reach(seed, graph, least, too_large[least]) for least in LEAST_LINKS)
            blocks = next(filter(None, reaches), [seed])
            done.update(blocks)
            if members := members_of(blocks, graph):
                links = graph.links(blocks)
                yield Component({block: links[block] for block in blocks}, members)


def _reach(seed: str, graph: Graph, least: float, too_large: set[str]) -> list[str] | None:
    """None if there are too many. `too_large` gathers the blocks of such components, to spare later searches."""
    reached, frontier, unbridged = {seed}, {seed}, {seed}
    while unbridged:
        if len(reached) > MAX_BLOCKS or not too_large.isdisjoint(frontier):
            too_large |= reached
            return None
        # Links first: they mostly show that a component is too large, with no need to read its members.
        links = graph.links(frontier)
        frontier = {other for own in links.values() for other, chance in own.items() if chance >= least} - reached
        if not frontier:
            frontier, unbridged = _bridged_with(unbridged, graph) - reached, set()
        reached |= frontier
        unbridged |= frontier
    return sorted(reached)


def _bridged_with(blocks: set[str], graph: Graph) -> set[str]:
    groups = graph.groups({key for member in members_of(blocks, graph) for key in member.keys})
    return {block for group in groups.values() if not blocks.isdisjoint(group.bridged) for block in group.bridged}


class WholeGraph:
    """All offers at once. Only their places are kept, so `members` may be a sequence that reads from a file."""

    def __init__(self, members: Iterable[Member], scorer: PairScorer | None = None, spread: Spread = in_turn) -> None:
        members = members if isinstance(members, Sequence) else list(members)
        carriers: dict[str, list[int]] = {}
        blocks = set()
        for place, member in enumerate(members):
            blocks.add(member.block)
            for key in member.keys:
                carriers.setdefault(key, []).append(place)
        member_at = lru_cache(maxsize=KEPT_AT_HAND)(members.__getitem__)

        def carrying(key: str) -> Iterator[Member]:
            return map(member_at, carriers.get(key, ()))

        def summary(block: str) -> Summary:
            return summary_of([member for member in carrying(block) if member.block == block])

        self.blocks = sorted(blocks)
        self._group = lru_cache(maxsize=KEPT_AT_HAND)(lambda key: key_group(key, carrying(key)))
        self._links = link_all(self.blocks, summary, scorer, spread) if scorer else {}

    def groups(self, keys: Collection[str]) -> Mapping[str, KeyGroup]:
        return {key: self._group(key) for key in keys}

    def links(self, blocks: Collection[str]) -> Mapping[str, Links]:
        return {block: self._links.get(block, {}) for block in blocks}


def cluster_all(members: Iterable[Member], scorer: PairScorer | None = None, spread: Spread = in_turn) -> list[Cluster]:
    graph = WholeGraph(members, scorer, spread)
    found = components(graph.blocks, graph)
    return [cluster for component in found for cluster in split(component.members, component.links, scorer)]
