"""Tie blocks together by the identifiers that their members share. These are the first evidence."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from prodsynth.records import Member
from prodsynth.synthesis.identity.keys import (
    CATALOG_PREFIX,
    CODE_PREFIX,
    EXACT,
    GTIN,
    GTIN_PREFIX,
    brand_in,
    conflict,
    contradicts,
)
from prodsynth.synthesis.identity.similarity.links import facts_of

MAX_BLOCKS_OF_KEY = 8  # a key that more blocks state is overused, and ties none
MIN_LEAD = 2 / 3  # share of a code's outside carriers that one block needs to own it
# Without a scorer: how many of a block's offers must state another block's code, beside the size of each.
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


def tie_blocks(blocks: Blocks) -> tuple[dict[str, list[str]], dict[str, str]]:
    """The groups of blocks by their leaders, and the key that tied each led block."""
    carriers: dict[str, Counter[str]] = defaultdict(Counter)
    for block, members in blocks.items():
        for key in (key for member in members for key in member.keys):
            carriers[key][block] += 1
    parents: dict[str, str] = {}
    ties: dict[str, str] = {}

    def leader(block: str) -> str:
        while block in parents:
            block = parents[block]
        return block

    # Each block joins at most one other and a catalog product none, so no key can chain two products.
    for block in sorted(blocks, key=lambda block: (len(blocks[block]), block)):
        if not block.startswith(CATALOG_PREFIX) and (tie := _tie(block, blocks, carriers)) and leader(tie[1]) != block:
            ties[block], parents[block] = tie
    groups: dict[str, list[str]] = defaultdict(list)
    for block in sorted(blocks):
        groups[leader(block)].append(block)
    return groups, ties


def _owner(key: str, blocks: Counter[str]) -> str | None:
    """The other block that the key stands for, unless the evidence conflicts."""
    others = Counter({block: count for block, count in blocks.items() if block != key})
    if not others or len(others) > MAX_BLOCKS_OF_KEY:
        return None
    best = min(others, key=lambda block: (-others[block], not block.startswith(CATALOG_PREFIX), block))
    return best if key.startswith(GTIN_PREFIX) or others[best] >= MIN_LEAD * others.total() else None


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
        elif _gtins_differ(own, blocks[owner]):
            continue
        elif not brand_in(block) or _is_other_name(own, carriers[key][owner], blocks[owner]):
            return key, owner
    return None


def _is_other_name(own: Sequence[Member], carriers: int, others: Sequence[Member]) -> bool:
    """Whether a code that the other block's offers also state is just another name for their product.

    The pair scorer decides that now. This keeps the products of a format 1 model as they are, until it is retrained.
    """
    if any(member.profile or EXACT in member.traits for member in own):
        return False
    return carriers >= max(MIN_SHARE_OF_NAMESAKES * len(own), MIN_SHARE_OF_OWNERS * len(others))


def _gtins_differ(some: Sequence[Member], others: Sequence[Member]) -> bool:
    return any(GTIN in member.traits for member in some) and conflict(facts_of(some), facts_of(others))


def _brands_differ(some: Sequence[Member], others: Sequence[Member]) -> bool:
    ours, theirs = (
        {brand_in(key) for member in group for key in member.keys if key.startswith(CODE_PREFIX)} - {""}
        for group in (some, others)
    )
    return bool(ours and theirs) and ours.isdisjoint(theirs)
