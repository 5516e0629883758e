"""The keys and links in the clusters table, brought up to date around some offers."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from msgspec.structs import replace

from prodsynth.aws.offer_path.clustering.draft_rows import DraftRows
from prodsynth.aws.offer_path.clustering.readings import Readings
from prodsynth.aws.storage.rows import BlockingRow
from prodsynth.records import KeyGroup, Member, OfferRef, Summary
from prodsynth.synthesis.components import key_group, members_of
from prodsynth.synthesis.identity.similarity.links import (
    MAX_BLOCKS_OF_KEY,
    blocking_keys_of,
    blocks_by_key,
    candidates_of,
    resembled_by,
    summary_of,
)
from prodsynth.synthesis.identity.similarity.scorer import Links, PairScorer


class StoredGraph:
    def __init__(self, readings: Readings, scorer: PairScorer | None) -> None:
        self._readings = readings
        self._scorer = scorer
        self.keys = DraftRows(readings.keys)
        self.blocks = DraftRows(readings.blocks)
        self.blocking = DraftRows(readings.blocking_keys)

    def groups(self, keys: Collection[str]) -> dict[str, KeyGroup]:
        return {key: row.group for key, row in self.keys.load(keys).items()}

    def links(self, blocks: Collection[str]) -> dict[str, Links]:
        return {block: row.links for block, row in self.blocks.load(blocks).items()}

    def replace_members(self, old: Mapping[OfferRef, Member], new: Mapping[OfferRef, Member]) -> set[str]:
        """Return every block whose component may differ now."""
        blocks = {member.block for member in (*old.values(), *new.values())}
        bridged = self._move(old, new)
        blocks |= bridged | self._link_again(self._summarise(blocks))
        return blocks.union(*(row.component for row in self.keys.load(blocks).values()))

    def place(self, block: str, component: tuple[str, ...], products: Collection[str]) -> None:
        """A large component is listed in each of its rows, but one of a single block is not."""
        listed = component if len(component) > 1 else ()
        self.keys.now[block] = replace(self.keys.now[block], component=listed, products=tuple(sorted(products)))

    def _move(self, old: Mapping[OfferRef, Member], new: Mapping[OfferRef, Member]) -> set[str]:
        """Move the offers between key rows, and return the blocks whose bridges changed."""
        arriving: defaultdict[str, list[Member]] = defaultdict(list)
        for member in new.values():
            for key in member.keys:
                arriving[key].append(member)
        blocks: set[str] = set()
        for key, before in self.groups({*arriving, *(key for member in old.values() for key in member.keys)}).items():
            after = key_group(key, [member for member in before.members if member.ref not in old] + arriving[key])
            self.keys.now[key] = replace(self.keys.now[key], group=after)
            if after.bridged != before.bridged:
                blocks.update(before.bridged, after.bridged)
        return blocks

    def _summarise(self, blocks: Collection[str]) -> set[str]:
        """Move the blocks between blocking keys, and return those whose candidates or scores may differ now."""
        before = {block: row.summary for block, row in self.blocks.load(blocks).items()}
        after = {block: summary_of(members_of([block], self)) for block in blocks}
        changed = {block: summary for block, summary in after.items() if summary != before[block]}
        for block, summary in changed.items():
            self.blocks.now[block] = replace(self.blocks.now[block], summary=summary)
        stale, arriving = set(changed), blocks_by_key(changed)
        for key, row in self.blocking.load({*arriving, *blocks_by_key({one: before[one] for one in changed})}).items():
            sharing = sorted({*(block for block in row.blocks if block not in changed), *arriving[key]})
            self.blocking.now[key] = BlockingRow(tuple(sharing))
            if (len(sharing) > MAX_BLOCKS_OF_KEY) != (len(row.blocks) > MAX_BLOCKS_OF_KEY):
                stale.update(sharing if len(sharing) < len(row.blocks) else row.blocks)
        return stale

    def _link_again(self, stale: set[str]) -> set[str]:
        """Score the blocks against their candidates, and return both ends of every link that changed."""
        rows = self.blocks.load(stale)
        sharing = self.blocking.load({key for row in rows.values() for key in blocking_keys_of(row.summary)})
        candidates = {
            one: candidates_of(one, row.summary, lambda key: sharing[key].blocks) for one, row in rows.items()
        }
        around = self.blocks.load(stale.union(*candidates.values(), *(row.links for row in rows.values())))
        summaries: dict[str, Summary] = {block: row.summary for block, row in around.items()}
        pairs = {(min(one, other), max(one, other)) for one, others in candidates.items() for other in others}
        # A catalog product knows the blocks that resemble it only by its links.
        pairs |= {
            (min(one, other), max(one, other))
            for one in stale
            for other in rows[one].links
            if one in resembled_by(summaries[other])
        }
        links = {
            block: {other: chance for other, chance in row.links.items() if other not in stale and block not in stale}
            for block, row in around.items()
        }
        chances = self._readings.links(self._scorer, pairs, summaries) if self._scorer else {}
        for (one, other), chance in chances.items():
            links[one][other] = links[other][one] = chance
        changed = {block for block, row in around.items() if links[block] != row.links}
        for block in changed:
            self.blocks.now[block] = replace(around[block], links=dict(sorted(links[block].items())))
        return changed
