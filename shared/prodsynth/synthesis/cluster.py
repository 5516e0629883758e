"""Divide a component into clusters. Offers with the same best key are a block, and a cluster is a group of blocks.

Blocks are tied by shared identifiers, then joined by the pair scorer's links, and last parted where GTINs conflict.
"""

from collections import Counter
from collections.abc import Collection, Container, Iterable, Mapping, Sequence

from msgspec.structs import replace

from prodsynth.records import Cluster, Link, Member, OfferRef
from prodsynth.synthesis.identity.gtin_variants import by_gtin
from prodsynth.synthesis.identity.ids import new_product_id, variant_id
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX
from prodsynth.synthesis.identity.similarity.linkage import Block, join_likely
from prodsynth.synthesis.identity.similarity.links import blocking_keys_of, exclude_each_other, summary_of
from prodsynth.synthesis.identity.similarity.scorer import Links, PairScorer
from prodsynth.synthesis.identity.ties import tie_blocks

LINKS_KEPT = 3  # of those that a cluster did not follow


def split(
    members: Collection[Member], links: Mapping[str, Links] | None = None, scorer: PairScorer | None = None
) -> list[Cluster]:
    """The clusters of one component, sorted by product id. `links` has an entry for each of its blocks."""
    links = links or {}
    inside: dict[str, list[Member]] = {block: [] for block in links}  # a catalog product may have no members
    for member in members:
        inside.setdefault(member.block, []).append(member)
    blocks = {block: _block(own) for block, own in inside.items()}
    for name, facts in (trait for member in members for trait in member.traits.items() if trait[0] in blocks):
        blocks[name].facts.update(facts.split())  # of a catalog product that the member resembles
    groups, ties = tie_blocks(inside)
    if len(groups) > 1 and scorer:
        links = scorer.among_rivals(links, {block: {one.ref[0] for one in own} for block, own in inside.items()})
        groups = join_likely(groups, links, blocks)
    stated = {leader: set().union(*(blocks[block].facts for block in own)) for leader, own in groups.items()}
    # A GTIN that another cluster has too may just be wrong.
    disputed = {fact for fact, count in Counter(fact for own in stated.values() for fact in own).items() if count > 1}
    clusters = {
        leader: _clusters(leader, [member for block in own for member in inside[block]], ties, disputed)
        for leader, own in groups.items()
    }
    leaders = {block: leader for leader, own in groups.items() for block in own}

    def rank(leader: str) -> tuple[bool, int, str]:
        return leader.startswith(CATALOG_PREFIX), sum(len(one.offers) for one in clusters[leader]), leader

    def link(block: str, other: str, chance: float) -> Link:
        ours, theirs = leaders[block], leaders.get(other, other)
        if ours == theirs:
            return Link(block, other, chance, "joined")
        excluded = exclude_each_other(ours, theirs, stated[ours], stated.get(theirs, ()))
        product_id = theirs.removeprefix(CATALOG_PREFIX) if theirs.startswith(CATALOG_PREFIX) else None
        product_id = clusters[theirs][0].product_id if theirs in clusters else product_id
        outranked = theirs not in clusters or rank(theirs) > rank(ours)
        return Link(block, other, chance, "other identifier" if excluded else "unlikely", product_id, outranked)

    found = []
    for leader, own in groups.items():
        kept = _worth_keeping(link(block, *pair) for block in own for pair in links.get(block, {}).items())
        found += [replace(cluster, links=kept) for cluster in clusters[leader] if cluster.offers]
    return sorted(found, key=lambda cluster: cluster.product_id)


def _block(members: Collection[Member]) -> Block:
    summary = summary_of(members)
    return Block(len(summary.profiles) or 1, set(summary.facts), blocking_keys_of(summary))


def _clusters(
    leader: str, members: Sequence[Member], ties: Mapping[str, str], disputed: Container[str]
) -> list[Cluster]:
    def offers(some: Iterable[Member]) -> tuple[tuple[OfferRef, str], ...]:
        return tuple(
            sorted((one.ref, key if (key := ties.get(one.block, "")) in one.keys else one.block) for one in some)
        )

    if leader.startswith(CATALOG_PREFIX):
        return [Cluster(leader.removeprefix(CATALOG_PREFIX), True, offers(members))]
    return [
        Cluster(
            variant_id(leader, gtin),
            False,
            tuple(sorted((one.ref, gtin.partition(" ")[0]) for one in own)),
            variant=True,
        )
        for gtin, own in sorted(by_gtin(members, disputed).items())
    ] or [Cluster(new_product_id(leader), False, offers(members))]


def _worth_keeping(links: Iterable[Link]) -> tuple[Link, ...]:
    ranked = sorted(links, key=lambda link: (-link.probability, link.block, link.other))
    joined = [link for link in ranked if link.verdict == "joined" and link.block < link.other]
    return (*joined, *[link for link in ranked if link.verdict != "joined"][:LINKS_KEPT])
