"""Key rows, read as they are needed and changed in memory."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from msgspec.structs import replace

from prodsynth.aws.storage.documents import Documents
from prodsynth.aws.storage.rows import KeyRow
from prodsynth.records import Member, OfferRef
from prodsynth.synthesis.components import KeyGroup, key_group

EMPTY = KeyRow()


class KeyIndex:
    def __init__(self, documents: Documents[str, KeyRow]) -> None:
        self._documents = documents
        self.stored: dict[str, KeyRow] = {}
        self._rows: dict[str, KeyRow] = {}

    def groups(self, keys: Collection[str]) -> dict[str, KeyGroup]:
        missing = [key for key in keys if key not in self._rows]
        found = self._documents.get(missing)
        for key in missing:
            self.stored[key] = self._rows[key] = found.get(key, EMPTY)
        return {key: self._rows[key].group for key in keys}

    def replace_members(self, old: Mapping[OfferRef, Member], new: Mapping[OfferRef, Member]) -> set[str]:
        """Move the offers between key rows, and return every block whose component may differ now."""
        arriving: defaultdict[str, list[Member]] = defaultdict(list)
        for member in new.values():
            for key in member.keys:
                arriving[key].append(member)
        blocks = {member.block for member in (*old.values(), *new.values())}
        for key, before in self.groups({*arriving, *(key for member in old.values() for key in member.keys)}).items():
            after = key_group(key, [member for member in before.members if member.ref not in old] + arriving[key])
            self._rows[key] = replace(self._rows[key], group=after)
            if after.bridged != before.bridged:
                blocks.update(before.bridged, after.bridged)
        self.groups(blocks)
        return blocks.union(*(self.stored[block].component for block in blocks))

    def place(self, block: str, component: tuple[str, ...], products: Collection[str]) -> None:
        self._rows[block] = replace(self._rows[block], component=component, products=tuple(sorted(products)))

    def changes(self) -> dict[str, KeyRow | None]:
        return {key: None if row == EMPTY else row for key, row in self._rows.items() if row != self.stored[key]}
