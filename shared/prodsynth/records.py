"""The records that pass between stages. All of them encode to JSON with msgspec."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

Pair = tuple[str, str]  # attribute name, value
OfferRef = tuple[str, str]  # merchant, offer id


class Record(Struct, frozen=True, omit_defaults=True):
    """Immutable, and stored without its default values, so that a field can be added later."""


class Offer(Record, frozen=True):
    merchant: str
    id: str
    title: str
    url: str | None = None
    price: str | None = None  # the regular price as a plain decimal
    currency: str | None = None
    category: str | None = None  # as the merchant gives it
    brand: str | None = None
    gtin: str | None = None
    mpn: str | None = None
    image: str | None = None
    attributes: tuple[Pair, ...] = ()  # a name with several values repeats
    page_problem: str | None = None  # why the landing page added nothing

    @property
    def ref(self) -> OfferRef:
        return self.merchant, self.id


class RejectedRow(Record, frozen=True):
    source: str
    place: str  # such as "line 12"
    reason: str
    merchant: str | None = None
    id: str | None = None
    cut_short: bool = False  # the file stops here, so offers that it lacks may still be on sale


class CatalogProduct(Record, frozen=True):
    id: str
    category: str
    title: str
    attributes: dict[str, str]


class Match(Record, frozen=True):
    merchant: str
    offer_id: str
    product_id: str


class Page(Record, frozen=True):
    title: str | None = None
    brand: str | None = None
    gtin: str | None = None
    mpn: str | None = None
    sku: str | None = None
    image: str | None = None
    attributes: tuple[Pair, ...] = ()


class Visit(Record, frozen=True):
    """What came of fetching one landing page."""

    url: str
    page: Page | None = None
    problem: str | None = None
    fresh_until: float = 0.0  # seconds since the epoch
    etag: str | None = None
    last_modified: str | None = None
    retry_at: float = 0.0  # for a postponed page, when its host allows a request again


class Correspondence(Record, frozen=True):
    merchant: str
    category: str
    merchant_attribute: str
    catalog_attribute: str
    score: float
    accepted: bool


Action = Literal["accept", "reject", "pin", "together", "apart"]


class Override(Record, frozen=True):
    """One row of overrides.csv, whose columns are these fields. See docs/corrections.md."""

    action: Action
    merchant: str = ""
    category: str = ""
    merchant_attribute: str = ""
    catalog_attribute: str = ""
    product_id: str = ""
    value: str = ""
    offer_id: str = ""
    other_merchant: str = ""
    other_offer_id: str = ""


class Claim(Record, frozen=True):
    """One offer's word on one catalog attribute, with the pair that it came from."""

    attribute: str
    value: str
    source_name: str
    source_value: str
    weight: float = 1.0


class Member(Record, frozen=True):
    """All that clustering knows of an offer. Kept small: a key's members are stored together."""

    ref: OfferRef
    keys: tuple[str, ...]  # best first
    traits: dict[str, str] = {}  # facts that can tell apart offers that share a key

    @property
    def block(self) -> str:
        return self.keys[0]

    home = block  # the released name


class ReconciledOffer(Record, frozen=True):
    """An offer in the catalog's terms. It depends on that offer and the model alone."""

    merchant: str
    id: str
    title: str
    url: str | None = None
    price: str | None = None
    currency: str | None = None
    image: str | None = None
    category: str | None = None
    claims: tuple[Claim, ...] = ()
    keys: tuple[str, ...] = ()  # empty when the offer is held
    traits: dict[str, str] = {}
    reason: str | None = None  # why it is held
    page_problem: str | None = None
    clean_title: str | None = None  # without the shop's boilerplate
    pins: dict[str, str] = {}  # values that an override fixes for its product; an empty one removes the attribute

    @property
    def ref(self) -> OfferRef:
        return self.merchant, self.id

    @property
    def member(self) -> Member | None:
        return Member(self.ref, self.keys, self.traits) if self.keys else None


class Cluster(Record, frozen=True):
    product_id: str
    in_catalog: bool  # the id is a catalog product's, so there is nothing to fuse
    offers: tuple[tuple[OfferRef, str], ...]  # sorted; each with the key that joined it


class Support(Record, frozen=True):
    confidence: float
    offers: tuple[OfferRef, ...]


class Listing(Record, frozen=True):
    """An offer as its product shows it."""

    merchant: str
    id: str
    title: str
    key: str
    url: str | None = None
    price: str | None = None
    currency: str | None = None
    image: str | None = None


class Product(Record, frozen=True):
    id: str
    category: str
    title: str
    attributes: dict[str, str]
    evidence: dict[str, Support] = {}
    offers: tuple[Listing, ...] = ()


Status = Literal["synthesized", "matched", "held", "rejected", "waiting", "withdrawn"]


class Outcome(Struct, frozen=True):
    """How one row of a feed ended."""

    merchant: str | None
    id: str | None
    status: Status
    category: str | None = None
    product_id: str | None = None
    reason: str | None = None
    page_problem: str | None = None


class RunResult(Struct, frozen=True):
    """The sequences are lists, but for a large direct run, where they read from a temporary file."""

    products: Sequence[Product]
    outcomes: list[Outcome]
    correspondences: list[Correspondence]
    reconciled: Sequence[ReconciledOffer]
    warnings: list[str]
    offers: Sequence[Offer] = ()  # as sent, with their pages' pairs; in the order of `reconciled`
    schemas: dict[str, tuple[str, ...]] = {}  # category -> the catalog's attributes
    overrides: Sequence[Override] = ()  # as given, so that a report can hand them on
