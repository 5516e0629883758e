"""The queue of one review: what is left to settle, and what each verdict does to it."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from msgspec import Struct

from prodsynth.errors import InputError
from prodsynth.learning.verdicts import verdicts_of
from prodsynth.local.cores import rare_collections
from prodsynth.output.doubts import DOUBT_NAMES
from prodsynth.output.imports.catalog_rows import extension_of
from prodsynth.output.report.names import survey_names
from prodsynth.output.report.products import product_view
from prodsynth.output.report.schema_gaps import gaps_by_merchant
from prodsynth.records import OfferRef, Override, Product, ReconciledOffer
from prodsynth.review.journal import Journal
from prodsynth.review.sources import Source
from prodsynth.synthesis.values.election import say_the_same
from prodsynth.synthesis.verdicts import Verdict
from prodsynth.text.terms import plain

PAGE = 12
OFFERS_SHOWN = 30
MOST_LISTED = 2_000
SETTLING = ("approve", "discard", "merge")

Json = dict[str, Any]


class Filter(Struct):
    show: Literal["open", "ready", "settled"] = "open"
    doubt: str = ""
    category: str = ""
    merchant: str = ""
    at: int = 0  # the place of the product on the screen
    product_id: str = ""  # goes before `at`


class Desk:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.journal = Journal(source)
        self._load()

    def apply(self) -> None:
        self._source.apply()
        self._load()

    def screen(self, chosen: Filter) -> Json:
        """All that the page shows of the queue."""
        settled = self._settled()
        queue = self._queue(chosen, settled)
        wanted = (at for at, one in enumerate(queue) if one.id == chosen.product_id) if chosen.product_id else iter(())
        at = next(wanted, max(min(chosen.at, len(queue) - 1), 0))
        start = at - at % PAGE
        waiting = sum(product.id not in settled for product in self._doubtful)
        return {
            "at": at,
            "start": start,
            "total": len(queue),
            "page": [
                {"id": one.id, "title": one.title, "doubts": [d.kind for d in one.doubts]}
                for one in queue[start : start + PAGE]
            ],
            "current": self._detail(queue[at], settled) if queue else None,
            "counts": {
                "open": waiting,
                "ready": len(self._products) - len(self._not_ready),
                **Counter(settled.values()),
            },
            "pending": len(set(self.journal.rows) - self._applied) + len(self._own_applied - set(self.journal.rows)),
            "can_undo": bool(self.journal.steps),
        }

    def choices(self) -> Json:
        return {
            "doubts": DOUBT_NAMES,
            "categories": sorted(self._result.schemas),
            "merchants": sorted({offer.merchant for product in self._ranked for offer in product.offers}),
        }

    def decide(self, rows: Sequence[Override]) -> None:
        for row in rows:
            if row.action == "recategorise" and row.category not in self._result.schemas:
                raise InputError(f"the catalog has no category {row.category!r}")
            if row.action == "merge" and row.other_product_id == row.product_id:
                raise InputError("a product cannot be merged into itself")
        self.journal.add(rows)

    def settle(self, chosen: Filter, action: Literal["approve", "discard"]) -> None:
        self.journal.add([Override(action, product_id=one.id) for one in self._queue(chosen, self._settled())])

    def unplaced(self) -> Json:
        return {"total": len(self._result.unplaced), "rows": self._result.unplaced[:MOST_LISTED]}

    def unmapped(self) -> Json:
        """Merchants' columns that give no value, with the catalog's attributes to choose from."""
        mapped = {
            (one.merchant, one.category, plain(one.merchant_attribute)): one.catalog_attribute
            for one in self.journal.rows
            if one.action == "accept"
        }
        gaps = gaps_by_merchant(self._result, survey_names(self._result))
        ranked = sorted(
            ((merchant, gap) for merchant, own in gaps.items() for gap in own), key=lambda one: -one[1].offers
        )
        rows = [
            {"merchant": merchant, "column": gap, "mapped": mapped.get((merchant, gap.category, plain(gap.name)))}
            for merchant, gap in ranked[:MOST_LISTED]
        ]
        examples = self._notes.examples or {name: dict.fromkeys(own, ()) for name, own in self._result.schemas.items()}
        return {"rows": rows, "catalog": {gap.category: examples.get(gap.category, {}) for _, gap in ranked}}

    def file_name(self, format: str) -> str:
        extension = extension_of(self._notes.layout) if format == "catalog" else "xlsx" if format == "xlsx" else "csv"
        return f"new-products-{format}.{extension}"

    @rare_collections()
    def _load(self) -> None:
        self._result, self._notes = self._source.load()
        self._applied = set(self._result.overrides)
        self._own_applied = self._applied & set(self.journal.rows)
        self._applied |= _superseded(self.journal.rows, self._applied)
        self._products = {product.id: product for product in self._result.products}
        self._ranked = sorted(self._products.values(), key=lambda product: (-_worth(product), product.id))
        self._not_ready = [product for product in self._ranked if not product.ready]
        self._doubtful = [one for one in self._not_ready if all(doubt.kind != "discarded" for doubt in one.doubts)]

    def _settled(self) -> dict[str, str]:
        return {row.product_id: row.action for row in self.journal.rows if row.action in SETTLING}

    def _queue(self, chosen: Filter, settled: dict[str, str]) -> list[Product]:
        if chosen.show == "open":
            found = [one for one in self._doubtful if one.id not in settled]
        else:
            found = [
                one
                for one in self._ranked
                if (one.id in settled if chosen.show == "settled" else one.ready and one.id not in settled)
            ]
        if chosen.category:
            found = [one for one in found if one.category == chosen.category]
        if chosen.doubt:
            found = [one for one in found if any(doubt.kind == chosen.doubt for doubt in one.doubts)]
        return (
            [one for one in found if any(offer.merchant == chosen.merchant for offer in one.offers)]
            if chosen.merchant
            else found
        )

    def _offers_of(self, product: Product) -> dict[OfferRef, ReconciledOffer]:
        offers = self._result.reconciled
        places = (bisect_left(offers, (one.merchant, one.id), key=lambda offer: offer.ref) for one in product.offers)
        return {offer.ref: offer for at in places for offer in offers[at : at + 1]}

    def _detail(self, product: Product, settled: dict[str, str]) -> Json:
        own = [row for row in self.journal.rows if row.product_id == product.id]
        others = (
            self._products.get(name) or self._notes.resembled.get(name)
            for doubt in product.doubts
            if (name := doubt.product_id)
        )
        verdict = verdicts_of(own).get(product.id, Verdict())
        values = product.attributes | verdict.pins
        return {
            "product": product_view(product, self._offers_of(product), OFFERS_SHOWN),
            "verdict": verdict,
            "settled": settled.get(product.id),
            "category": next((row.category for row in reversed(own) if row.action == "recategorise"), product.category),
            "attributes": self._result.schemas.get(product.category, ()),
            "duplicates": [
                {
                    "id": one.id,
                    "title": one.title,
                    "attributes": one.attributes,
                    "differing": _differing(values, one.attributes),
                    "in_catalog": one.id not in self._products,
                }
                for one in others
                if one
            ],
        }


def _superseded(rows: Sequence[Override], applied: set[Override]) -> set[Override]:
    """Rows before the last applied one were there for the last run, which kept only the latest of each kind."""
    last = max((at for at, row in enumerate(rows) if row in applied), default=0)
    return set(rows[:last])


def _differing(ours: Mapping[str, str], theirs: Mapping[str, str]) -> list[str]:
    """Attributes whose values differ in more than spelling or unit."""
    return [name for name, value in ours.items() if name in theirs and not say_the_same(value, theirs[name])]


def _worth(product: Product) -> float:
    """Many shops mean demand, and a product that is probably sound repays a look sooner than a stray."""
    shops = len({offer.merchant for offer in product.offers})
    return (shops + math.log(len(product.offers) or 1)) * (0.2 + product.readiness)
