"""Connected components of home keys: the unit that is clustered again when an offer changes.

Every offer lives at its home key. A key may bridge the homes of its members, judged from those members alone, so
the components are the same whatever the order of arrival, and can be found from any one of their keys.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from prodsynth.records import Cluster, Member, Record
from prodsynth.synthesis.cluster import bridged_homes, split

# No real product has this many home keys. In a longer chain each home stands alone, which also bounds the work.
MAX_HOMES = 64


class KeyGroup(Record, frozen=True):
    """The offers that carry one key, and the homes that the key ties together."""

    members: tuple[Member, ...] = ()
    bridged: tuple[str, ...] = ()


class Component(NamedTuple):
    homes: tuple[str, ...]
    members: list[Member]


Lookup = Callable[[Collection[str]], Mapping[str, KeyGroup]]


def key_group(key: str, members: Iterable[Member]) -> KeyGroup:
    ordered = tuple(sorted(members, key=lambda member: member.ref))
    return KeyGroup(ordered, bridged_homes(key, ordered) if ordered else ())


def residents(homes: Collection[str], lookup: Lookup) -> list[Member]:
    groups = lookup(homes)
    return [member for home in homes for member in groups[home].members if member.home == home]


def components(seeds: Iterable[str], lookup: Lookup) -> Iterator[Component]:
    """The component of each seed that is some offer's home, once."""
    done: set[str] = set()
    for seed in seeds:
        if seed not in done:
            homes = _reach(seed, lookup)
            done.update(homes)
            if members := residents(homes, lookup):
                yield Component(homes, members)


def _reach(seed: str, lookup: Lookup) -> tuple[str, ...]:
    reached, frontier = {seed}, {seed}
    while frontier:
        keys = {key for member in residents(frontier, lookup) for key in member.keys}
        groups = lookup(keys)
        bridges = (groups[key].bridged for key in keys)
        frontier = {home for homes in bridges if not frontier.isdisjoint(homes) for home in homes} - reached
        reached |= frontier
        if len(reached) > MAX_HOMES:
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
