"""Group offers by key. Offers with the same best key are a block; their other keys can tie blocks together."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from prodsynth.records import Cluster, Member
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX, CODE_PREFIX, EXACT, GTIN_PREFIX, brand_in, contradicts

MAX_BLOCKS_OF_KEY = 8  # a key that more blocks state is overused, and ties none
MIN_LEAD = 2 / 3  # share of a key's outside carriers that one block needs to own it
# How many of a block's offers must state another block's code, beside the size of each, for the two to be one.
MIN_SHARE_OF_NAMESAKES = 1 / 4
MIN_SHARE_OF_OWNERS = 1 / 10

Blocks = Mapping[str, Sequence[Member]]


def bridged_blocks(key: str, members: Collection[Member]) -> tuple[str, ...]:
    """The blocks that must be clustered together because their members share this key."""
    if len({member.block for member in members}) == 1:
        return ()
    blocks = Counter(member.block for member in members if key in member.keys)
    if (owner := _owner(key, blocks)) is None:
        return ()
    if key.startswith(GTIN_PREFIX):
        return tuple(sorted(blocks))
    # Two part numbers that come with one model name are two products.
    return tuple(sorted((key, owner))) if key in blocks else ()


def _owner(key: str, blocks: Counter[str]) -> str | None:
    """The other block that the key stands for, unless the evidence conflicts."""
    others = Counter({block: count for block, count in blocks.items() if block != key})
    if not others or len(others) > MAX_BLOCKS_OF_KEY:
        return None
    best = min(others, key=lambda block: (-others[block], not _is_catalog(block), block))
    two_names = key.startswith(GTIN_PREFIX) and len(others) == 2
    return best if two_names or others[best] >= MIN_LEAD * others.total() else None


def split(members: Collection[Member]) -> list[Cluster]:
    """The clusters of one connected component, sorted by product id."""
    if len(only := {member.block for member in members}) == 1:  # most are, and then there is nothing to tie
        return [_cluster(only.pop(), [(member, member.block) for member in members])]
    carriers: dict[str, Counter[str]] = defaultdict(Counter)
    blocks: dict[str, list[Member]] = defaultdict(list)
    for member in members:
        blocks[member.block].append(member)
        for key in member.keys:
            carriers[key][member.block] += 1
    parents: dict[str, str] = {}
    ties: dict[str, str] = {}

    def root(block: str) -> str:
        while block in parents:
            block = parents[block]
        return block

    # Each block joins at most one other and a catalog product none, so no key can chain two products.
    for block in sorted(blocks, key=lambda block: (len(blocks[block]), block)):
        if not _is_catalog(block) and (tie := _tie(block, blocks, carriers)) and root(tie[1]) != block:
            ties[block], parents[block] = tie
    joined: dict[str, list[tuple[Member, str]]] = defaultdict(list)
    for block, own in blocks.items():
        key = ties.get(block, block)
        joined[root(block)] += [(member, key if key in member.keys else block) for member in own]
    return sorted((_cluster(block, group) for block, group in joined.items()), key=lambda cluster: cluster.product_id)


def _tie(block: str, blocks: Blocks, carriers: Mapping[str, Counter[str]]) -> tuple[str, str] | None:
    """The key by which a block joins another, and that other."""
    own = blocks[block]
    counts = Counter(key for member in own for key in member.keys if key.startswith(GTIN_PREFIX))
    # Half of the offers must agree, so that one stray key moves no large block.
    gtins = sorted((key for key in counts if 2 * counts[key] >= len(own)), key=lambda key: (-counts[key], key))
    for key in dict.fromkeys((block, *gtins)):
        owner = _owner(key, carriers[key])
        if owner is None or owner == block or _brands_differ(own, blocks[owner]):
            continue
        if key.startswith(GTIN_PREFIX):
            if not (brand_in(owner) and contradicts(block, owner)):  # else one of the two has the wrong GTIN
                return key, owner
        elif _is_other_name(own, carriers[key][owner], blocks[owner]):
            return key, owner
    return None


def _is_other_name(own: Sequence[Member], carriers: int, others: Sequence[Member]) -> bool:
    """Whether a code that the other block's offers also state is just another name for their product."""
    if not brand_in(own[0].block):
        return True
    if any(EXACT in member.traits for member in own):
        return False
    return carriers >= max(MIN_SHARE_OF_NAMESAKES * len(own), MIN_SHARE_OF_OWNERS * len(others))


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


def new_product_id(block: str) -> str:
    return "new-" + hashlib.sha256(block.encode()).hexdigest()[:16]
