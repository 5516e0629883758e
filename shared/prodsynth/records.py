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
    title: str = ""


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


Action = Literal[
    "accept", "reject", "pin", "together", "apart", "approve", "discard", "retitle", "recategorise", "merge"
]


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
    other_product_id: str = ""


# The conversions of the claims that are read together with an offer's keys.
GTIN_CLAIM, CODE_CLAIM, BRAND_CLAIM = IDENTIFIER_CLAIMS = "gtin", "code", "brand"
SIGNAL = "signal"  # the conversion of a claim that is only likely


class Claim(Record, frozen=True):
    """One offer's word on one catalog attribute, with the pair that it came from."""

    attribute: str
    value: str
    source_name: str
    source_value: str
    weight: float = 1.0
    conversion: str = ""  # how the value follows from the source's words


class Profile(Record, frozen=True):
    """An offer or a catalog product as the pair scorer sees it. GTINs are left out, as they label its training."""

    category: str
    title: str  # its tokens, with a space between
    merchant: str = ""  # empty for a catalog product
    brand: str = ""
    codes: tuple[str, ...] = ()  # the likeliest first
    pieces: int = 1
    accessory: bool = False
    price: float = 0.0
    values: dict[str, str] = {}  # of the attributes that best tell products apart
    details: str = ""  # the rarest tokens of its attributes
    blocking_keys: tuple[str, ...] = ()
    resembles: dict[str, float] = {}  # catalog product id -> the probability that the offer sells it
    stamp: str = ""  # of the model, so that a new one makes every pair be scored again
    lot: bool = False  # its pieces are several of one product, which the catalog sells singly


class Member(Record, frozen=True):
    """All that clustering knows of an offer. Kept small: a key's members are stored together."""

    ref: OfferRef
    keys: tuple[str, ...]  # best first
    traits: dict[str, str] = {}  # facts that can tell apart offers that share a key
    profile: Profile | None = None  # None under a model of format 1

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
    profile: Profile | None = None
    stamp: str = ""  # of what fuses its product, so that a new model makes that happen again

    @property
    def ref(self) -> OfferRef:
        return self.merchant, self.id

    @property
    def member(self) -> Member | None:
        return Member(self.ref, self.keys, self.traits, self.profile) if self.keys else None


class KeyGroup(Record, frozen=True):
    """The offers that carry one key, and the blocks that the key ties together."""

    members: tuple[Member, ...] = ()
    bridged: tuple[str, ...] = ()


class Summary(Record, frozen=True):
    """All that a block's links depend on."""

    profiles: tuple[Profile, ...] = ()  # of its representatives
    facts: tuple[str, ...] = ()  # its GTINs and whatever else rules out another product


class Link(Record, frozen=True):
    """What the pair scorer made of one of a cluster's blocks and another block."""

    block: str
    other: str
    probability: float
    verdict: Literal["joined", "other identifier", "unlikely"]
    product_id: str | None = None  # of the other block, where it is in the same component and stayed apart
    outranked: bool = False  # that product is the catalog's, or has more offers


class Cluster(Record, frozen=True):
    product_id: str
    in_catalog: bool  # the id is a catalog product's, so there is nothing to fuse
    offers: tuple[tuple[OfferRef, str], ...]  # sorted; each with the key that joined it
    links: tuple[Link, ...] = ()  # those that joined it, and the likeliest that did not
    variant: bool = False  # it shares its part number with another cluster, and differs by GTIN
    former_ids: tuple[str, ...] = ()  # of the products that became this one


class Source(Record, frozen=True):
    """An offer's own words, and how a value follows from them."""

    name: str  # of its attribute, or "title"
    text: str
    conversion: str = ""


class Support(Record, frozen=True):
    confidence: float
    offers: tuple[OfferRef, ...]
    sources: tuple[Source, ...] = ()  # a few of those that give the value; none for a pinned one

    @property
    def is_pinned(self) -> bool:
        return self.confidence == 1 and not self.sources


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


Footprints = dict[str, tuple[Listing, ...]]  # a product id -> its offers, when it last had any

DoubtKind = Literal[
    "other_goods", "lot", "in_catalog", "duplicate", "mixed", "unconfirmed", "incomplete", "title", "discarded"
]


class Doubt(Record, frozen=True):
    kind: DoubtKind
    detail: str  # a sentence for the catalog's manager
    product_id: str | None = None  # of a likely duplicate


class Product(Record, frozen=True, omit_defaults=False):
    id: str
    category: str
    title: str
    attributes: dict[str, str]
    evidence: dict[str, Support] = {}
    offers: tuple[Listing, ...] = ()
    suggested: dict[str, str] = {}  # values that are only likely
    ready: bool = False  # it can go into the catalog unseen
    doubts: tuple[Doubt, ...] = ()  # why not
    readiness: float = 0.0  # the probability that it is the right kind of goods, new and unmixed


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


class Unplaced(Record, frozen=True):
    """A held offer or a rejected row, with what a person needs to find it."""

    merchant: str
    id: str
    title: str
    source: str  # its file
    place: str  # such as "line 12"; empty for a stack's held offers
    reason: str


class Identifiers(Record, frozen=True):
    """The catalog attributes that identify a product of one category."""

    brand: str | None = None
    codes: tuple[str, ...] = ()
    gtins: tuple[str, ...] = ()


class RunResult(Struct, frozen=True):
    """The sequences are lists, but for a large direct run, where they read from a temporary file."""

    products: Sequence[Product]
    outcomes: list[Outcome]
    correspondences: list[Correspondence]
    reconciled: Sequence[ReconciledOffer]  # by merchant and id
    warnings: list[str]
    offers: Sequence[Offer] = ()  # as sent, with their pages' pairs; in the order of `reconciled`
    schemas: dict[str, tuple[str, ...]] = {}  # category -> the catalog's attributes
    overrides: Sequence[Override] = ()  # as given, so that a report can hand them on
    links: Sequence[Link] = ()  # of all clusters
    notes: Sequence[str] = ()  # what was trained, and what could not be
    unplaced: Sequence[Unplaced] = ()
    identifiers: dict[str, Identifiers] = {}  # by category
