"""Group offers by key. An offer's home is its best key; its other keys can tie homes together."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection

from prodsynth.records import Cluster, Member
from prodsynth.synthesis.keys import CATALOG_PREFIX

Carriers = dict[str, Counter[str]]  # key -> home -> how many of that home's members have the key


def bridged_homes(key: str, members: Collection[Member]) -> tuple[str, ...]:
    """The homes that must be clustered together because their members share this key."""
    homes = {member.home for member in members if key in member.keys}
    return tuple(sorted(homes)) if len(homes) > 1 else ()


def split(members: Collection[Member]) -> list[Cluster]:
    """The clusters of one connected component, sorted by product id."""
    carriers: Carriers = defaultdict(Counter)
    by_home: dict[str, list[Member]] = defaultdict(list)
    for member in members:
        by_home[member.home].append(member)
        for key in member.keys:
            carriers[key][member.home] += 1

    def rank(home: str) -> tuple[bool, int, str]:
        return not _is_catalog(home), -len(by_home[home]), home

    leaders = {key: _leader(homes, by_home) for key, homes in carriers.items()}
    roots: dict[str, str] = {}
    joined: dict[str, list[tuple[Member, str]]] = defaultdict(list)
    # A home joins only a better-ranked one, so there are no cycles and catalog products never merge.
    for home in sorted(by_home, key=rank):
        ties = [] if _is_catalog(home) else _common_keys(by_home[home])
        tie = next((key for key in ties if leaders[key] in roots), None)
        roots[home] = roots[leaders[tie]] if tie else home
        joined[roots[home]] += [(member, tie if tie and tie in member.keys else home) for member in by_home[home]]
    return sorted((_cluster(root, group) for root, group in joined.items()), key=lambda cluster: cluster.product_id)


def _is_catalog(key: str) -> bool:
    return key.startswith(CATALOG_PREFIX)


def _leader(homes: Counter[str], by_home: dict[str, list[Member]]) -> str:
    """The home with the best claim to a key: a catalog product first, then the one that states it most."""
    return min(homes, key=lambda home: (not _is_catalog(home), -homes[home], -len(by_home[home]), home))


def _common_keys(members: Collection[Member]) -> list[str]:
    """The keys that at least half of a home's members have, so that one stray key moves no large home."""
    counts = Counter(key for member in members for key in member.keys)
    return sorted((key for key in counts if 2 * counts[key] >= len(members)), key=lambda key: (-counts[key], key))


def _cluster(root: str, members: list[tuple[Member, str]]) -> Cluster:
    offers = tuple(sorted((member.ref, key) for member, key in members))
    if _is_catalog(root):
        return Cluster(root.removeprefix(CATALOG_PREFIX), True, offers)
    return Cluster("new-" + hashlib.sha256(root.encode()).hexdigest()[:16], False, offers)
