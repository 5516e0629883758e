"""Connected components of blocks: the unit that is clustered again when an offer changes.

A block goes by its members' best key. A key may bridge the blocks of its members, judged from those members alone, so
the components are the same whatever the order of arrival, and can be found from any one of their keys.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from prodsynth.records import Cluster, Member, Record
from prodsynth.synthesis.cluster import bridged_blocks, split

# No real product has this many blocks. In a longer chain each block stands alone, which also bounds the work.
MAX_BLOCKS = 64


class KeyGroup(Record, frozen=True):
    """The offers that carry one key, and the blocks that the key ties together."""

    members: tuple[Member, ...] = ()
    bridged: tuple[str, ...] = ()


class Component(NamedTuple):
    blocks: tuple[str, ...]
    members: list[Member]


Lookup = Callable[[Collection[str]], Mapping[str, KeyGroup]]


def key_group(key: str, members: Iterable[Member]) -> KeyGroup:
    ordered = tuple(sorted(members, key=lambda member: member.ref))
    return KeyGroup(ordered, bridged_blocks(key, ordered) if ordered else ())


def members_of(blocks: Collection[str], lookup: Lookup) -> list[Member]:
    groups = lookup(blocks)
    return [member for block in blocks for member in groups[block].members if member.block == block]


def components(seeds: Iterable[str], lookup: Lookup) -> Iterator[Component]:
    """The component of each seed that is some offer's block, once."""
    done: set[str] = set()
    for seed in seeds:
        if seed not in done:
            blocks = _reach(seed, lookup)
            done.update(blocks)
            if members := members_of(blocks, lookup):
                yield Component(blocks, members)


def _reach(seed: str, lookup: Lookup) -> tuple[str, ...]:
    reached, frontier = {seed}, {seed}
    while frontier:
        keys = {key for member in members_of(frontier, lookup) for key in member.keys}
        groups = lookup(keys)
        bridges = (groups[key].bridged for key in keys)
        frontier = {block for blocks in bridges if not frontier.isdisjoint(blocks) for block in blocks} - reached
        reached |= frontier
        if len(reached) > MAX_BLOCKS:
            return (seed,)
    return tuple(sorted(reached))


def cluster_all(members: Iterable[Member]) -> list[Cluster]:
    carriers: defaultdict[str, list[Member]] = defaultdict(list)
    for member in members:
        for key in member.keys:
            carriers[key].append(member)
    groups = {key: key_group(key, group) for key, group in carriers.items()}
    found = components(sorted(groups), lambda keys: groups)
    return [cluster for component in found for cluster in split(component.members)]
