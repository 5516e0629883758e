"""Group offers by key. An offer's home is its best key; its other keys can tie homes together."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from prodsynth.records import Cluster, Member
from prodsynth.synthesis.keys import CATALOG_PREFIX, CODE_PREFIX, EXACT, GTIN_PREFIX, brand_in, contradicts

MAX_HOMES_OF_KEY = 8  # a key that more homes state is overused, and ties none
MIN_LEAD = 2 / 3  # share of a key's outside carriers that one home needs to own it
# How many of a home's offers must state another home's code, beside the size of each, for the two to be one.
MIN_SHARE_OF_NAMESAKES = 1 / 4
MIN_SHARE_OF_OWNERS = 1 / 10

Homes = Mapping[str, Sequence[Member]]


def bridged_homes(key: str, members: Collection[Member]) -> tuple[str, ...]:
    """The homes that must be clustered together because their members share this key."""
    if len({member.home for member in members}) == 1:
        return ()
    homes = Counter(member.home for member in members if key in member.keys)
    if (owner := _owner(key, homes)) is None:
        return ()
    if key.startswith(GTIN_PREFIX):
        return tuple(sorted(homes))
    # Two part numbers that come with one model name are two products.
    return tuple(sorted((key, owner))) if key in homes else ()


def _owner(key: str, homes: Counter[str]) -> str | None:
    """The other home that the key stands for, unless the evidence conflicts."""
    others = Counter({home: count for home, count in homes.items() if home != key})
    if not others or len(others) > MAX_HOMES_OF_KEY:
        return None
    best = min(others, key=lambda home: (-others[home], not _is_catalog(home), home))
    two_names = key.startswith(GTIN_PREFIX) and len(others) == 2
    return best if two_names or others[best] >= MIN_LEAD * others.total() else None


def split(members: Collection[Member]) -> list[Cluster]:
    """The clusters of one connected component, sorted by product id."""
    if len(only := {member.home for member in members}) == 1:  # most are, and then there is nothing to tie
        return [_cluster(only.pop(), [(member, member.home) for member in members])]
    carriers: dict[str, Counter[str]] = defaultdict(Counter)
    homes: dict[str, list[Member]] = defaultdict(list)
    for member in members:
        homes[member.home].append(member)
        for key in member.keys:
            carriers[key][member.home] += 1
    parents: dict[str, str] = {}
    ties: dict[str, str] = {}

    def root(home: str) -> str:
        while home in parents:
            home = parents[home]
        return home

    # Each home joins at most one other and a catalog product none, so no key can chain two products.
    for home in sorted(homes, key=lambda home: (len(homes[home]), home)):
        if not _is_catalog(home) and (tie := _tie(home, homes, carriers)) and root(tie[1]) != home:
            ties[home], parents[home] = tie
    joined: dict[str, list[tuple[Member, str]]] = defaultdict(list)
    for home, residents in homes.items():
        key = ties.get(home, home)
        joined[root(home)] += [(member, key if key in member.keys else home) for member in residents]
    return sorted((_cluster(home, group) for home, group in joined.items()), key=lambda cluster: cluster.product_id)


def _tie(home: str, homes: Homes, carriers: Mapping[str, Counter[str]]) -> tuple[str, str] | None:
    """The key by which a home joins another, and that other."""
    residents = homes[home]
    counts = Counter(key for member in residents for key in member.keys if key.startswith(GTIN_PREFIX))
    # Half of the offers must agree, so that one stray key moves no large home.
    gtins = sorted((key for key in counts if 2 * counts[key] >= len(residents)), key=lambda key: (-counts[key], key))
    for key in dict.fromkeys((home, *gtins)):
        owner = _owner(key, carriers[key])
        if owner is None or owner == home or _brands_differ(residents, homes[owner]):
            continue
        if key.startswith(GTIN_PREFIX):
            if not (brand_in(owner) and contradicts(home, owner)):  # else one of the two has the wrong GTIN
                return key, owner
        elif _is_other_name(residents, carriers[key][owner], homes[owner]):
            return key, owner
    return None


def _is_other_name(residents: Sequence[Member], carriers: int, others: Sequence[Member]) -> bool:
    """Whether a code that the other home's offers also state is just another name for their product."""
    if not brand_in(residents[0].home):
        return True
    if any(EXACT in member.traits for member in residents):
        return False
    return carriers >= max(MIN_SHARE_OF_NAMESAKES * len(residents), MIN_SHARE_OF_OWNERS * len(others))


def _brands_differ(some: Sequence[Member], others: Sequence[Member]) -> bool:
    ours, theirs = (
        {brand_in(key) for member in group for key in member.keys if key.startswith(CODE_PREFIX)} - {""}
        for group in (some, others)
    )
    return bool(ours and theirs) and ours.isdisjoint(theirs)


def _is_catalog(key: str) -> bool:
    return key.startswith(CATALOG_PREFIX)


def _cluster(root: str, members: list[tuple[Member, str]]) -> Cluster:
    offers = tuple(sorted((member.ref, key) for member, key in members))
    if _is_catalog(root):
        return Cluster(root.removeprefix(CATALOG_PREFIX), True, offers)
    return Cluster(new_product_id(root), False, offers)


def new_product_id(home: str) -> str:
    return "new-" + hashlib.sha256(home.encode()).hexdigest()[:16]
