"""The reads that the command line, the Python API and the HTTP API share."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from prodsynth.aws.client.moments import moment_of
from prodsynth.aws.storage import product_indexes
from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.products import timestamp
from prodsynth.aws.storage.resources import Resources
from prodsynth.errors import InputError
from prodsynth.records import Product, Record
from prodsynth.synthesis.identity.keys import MARK, KeyModel, code_keys, gtin_keys

PAGE_SIZE = 50
MAX_PAGE_SIZE = 1000
MAX_FOUND = 20
MAX_IDENTIFIER_CHARACTERS = 200
PACK_SIZES = range(2, 101)


class Entry(Record, frozen=True):
    """What a product id stands for now. Only an active one has a product."""

    id: str
    status: Literal["active", "merged", "in_catalog", "withdrawn", "catalog"]
    updated_at: str | None = None
    moved_to: str | None = None
    redirected_from: tuple[str, ...] = ()  # the aliases that led here, from the id that was asked for
    offer_count: int | None = None
    product: Product | None = None


class EntryPage(Struct, frozen=True):
    """Entries, and the cursor of the next page unless this is the last."""

    items: list[Entry]
    cursor: str | None = None


@dataclass(frozen=True)
class Queries:
    resources: Resources

    def get(self, product_id: str) -> Entry | None:
        """Follow aliases. During a merge the next row may be missing or point back: then the last alias answers."""
        if not product_indexes.is_storable(product_id):
            return None
        entry = self._entries([product_id]).get(product_id)
        if entry is None:
            row = self.resources.clusters.get([product_id]).get(product_id)
            return Entry(product_id, "catalog") if row and row.cluster and row.cluster.in_catalog else None
        while target := entry.moved_to:
            trail = (*entry.redirected_from, entry.id)
            if entry.status == "in_catalog":
                return Entry(target, "catalog", redirected_from=tuple(one for one in trail if one != target))
            if target in trail or (following := self._entries([target]).get(target)) is None:
                break
            entry = replace(following, redirected_from=trail)
        return entry

    def find(self, *, gtin: str | None = None, brand: str | None = None, mpn: str | None = None) -> list[Entry]:
        """Catalog products with the identifier, then those whose offers state it, the most offers first."""
        if (gtin is None) == (mpn is None) or (gtin is not None and brand is not None):
            raise InputError("give either a GTIN, or a part number with its brand")
        if any(len(text or "") > MAX_IDENTIFIER_CHARACTERS for text in (gtin, brand, mpn)):
            raise InputError(f"a GTIN, brand or part number has at most {MAX_IDENTIFIER_CHARACTERS} characters")
        model = self.key_model()
        keys = gtin_keys(gtin) if gtin is not None else code_keys(brand or "", mpn or "", model)
        if not keys and gtin is not None:
            raise InputError(f"{gtin!r} is not a GTIN: that has 8, 12, 13 or 14 digits and a correct check digit")
        if not keys:
            raise InputError(f"{mpn!r} is not a part number: that has 2 to 40 letters and digits, with a digit")
        found = {name: Entry(name, "catalog") for key in keys for name in model.products.get(key, ())}
        ids = self._carrying(keys)
        if not (ids or found):
            ids = self._carrying([f"{keys[0]}{MARK}x{size}" for size in PACK_SIZES])
        for entry in filter(None, map(self.get, ids[:MAX_FOUND])):
            found.setdefault(entry.id, entry)
        return list(found.values())[:MAX_FOUND]

    def page(
        self,
        *,
        category: str | None = None,
        changed_since: datetime | str | None = None,
        limit: int = PAGE_SIZE,
        cursor: str | None = None,
        ready: bool | None = None,
    ) -> EntryPage:
        """A category's active products by id, or else entries of every status, the oldest change first.

        `ready` filters the page after it is read, so a page can be short, or empty, and still have a cursor.
        """
        if not 1 <= limit <= MAX_PAGE_SIZE:
            raise InputError(f"the limit must be from 1 to {MAX_PAGE_SIZE}, not {limit}")
        if category is not None and changed_since is not None:
            raise InputError("list either by category or by time of change: a merged or withdrawn id has no category")
        table = self.resources.products.table
        if category is None:
            since = timestamp(moment_of("1970-01-01" if changed_since is None else changed_since))
            ids, cursor = product_indexes.changed_since(table, since, limit, cursor)
        else:
            ids, cursor = product_indexes.in_category(table, category, limit, cursor)
        found = self._entries(ids)
        entries = [found[product_id] for product_id in ids if product_id in found]
        if category is not None:  # an index lags behind its table
            entries = [entry for entry in entries if entry.product and entry.product.category == category]
        if ready is not None:
            entries = [entry for entry in entries if entry.product and entry.product.ready == ready]
        return EntryPage(entries, cursor)

    def key_model(self) -> KeyModel:
        version = self.resources.models.current()
        return _load_key_model(self.resources.work, version) if version else KeyModel({})

    def _entries(self, ids: Iterable[str]) -> dict[str, Entry]:
        return {
            row.id: Entry(
                row.id,
                row.status,
                updated_at,
                row.moved_to,
                offer_count=len(row.product.offers) if row.product else None,
                product=row.product,
            )
            for row, updated_at in self.resources.products.get_dated(ids)
        }

    def _carrying(self, keys: Sequence[str]) -> list[str]:
        """A key row names its offers, and only their blocks' rows name products."""
        members = [member for row in self.resources.keys.get(keys).values() for member in row.group.members]
        refs = {member.ref for member in members}
        blocks = self.resources.keys.get({member.block for member in members})
        rows = self.resources.clusters.get({name for row in blocks.values() for name in row.products})
        shares = Counter(
            name for name, row in rows.items() if row.cluster for ref, _ in row.cluster.offers if ref in refs
        )
        return sorted(shares, key=lambda name: (-shares[name], name))


class _KeysOfModel(Struct):
    """The rest of a model is skipped, as it needs numpy."""

    keys: KeyModel


@lru_cache(maxsize=1)
def _load_key_model(bucket: Bucket, version: str) -> KeyModel:
    return bucket.read(f"models/{version}/model", _KeysOfModel).keys
