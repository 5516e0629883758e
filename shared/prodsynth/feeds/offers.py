"""A feed's rows as offers."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path, PurePath

import msgspec

from prodsynth.errors import InputError
from prodsynth.feeds.columns import Columns
from prodsynth.feeds.prices import parse_price
from prodsynth.feeds.row import BadRow
from prodsynth.feeds.rows import SortedRow, read_rows
from prodsynth.records import Offer, OfferRef, RejectedRow

OFFER_COLUMNS = Columns(
    {
        "merchant": ["merchant"],
        "id": ["id", "offer id"],
        "title": ["title", "product name", "name"],
        "url": ["url", "link", "product url"],
        "price": ["price"],
        "currency": ["currency"],
        "category": ["category", "product type"],
        "brand": ["brand"],
        "gtin": ["gtin", "ean", "upc"],
        "mpn": ["mpn"],
        "image": ["image", "image link", "image url"],
    },
    required=["title"],
    amounts=["price"],
)
_FORMAT_EXTENSIONS = re.compile(r"(?<=.)(\.(gz|zip|jsonl|ndjson|json|csv|tsv|txt|xml|xlsx|parquet))+$", re.IGNORECASE)
_UNTITLED_ROWS_BEFORE_GIVING_UP = 1000


def read_offers(path: Path, *, source: str | None = None, merchant: str | None = None) -> Iterator[Offer | RejectedRow]:
    """One offer or rejection for each row, in the file's order.

    `source` names the file in messages. `merchant` is for offers that name none.
    """
    source = source or str(path)
    rows = read_rows(path, source, OFFER_COLUMNS)
    merchant = merchant or _FORMAT_EXTENSIONS.sub("", PurePath(source).name)
    first_places: dict[OfferRef, str] = {}
    for row in _refusing_other_files(rows, source):
        if isinstance(row, BadRow):
            yield RejectedRow(source, row.place, row.reason, merchant)
            continue
        offer = _as_offer(row, merchant)
        if not (offer.title or offer.url or offer.attributes or offer.gtin or offer.mpn):
            yield RejectedRow(source, row.place, "no title", offer.merchant, row.fields.get("id"))
        elif offer.ref in first_places:
            yield RejectedRow(source, row.place, f"repeats the offer at {first_places[offer.ref]}", *offer.ref)
        else:
            first_places[offer.ref] = row.place
            yield offer


def _refusing_other_files(rows: Iterator[SortedRow | BadRow], source: str) -> Iterator[SortedRow | BadRow]:
    """Holds rows back until one with a title shows that this is a feed."""
    opening: list[SortedRow | BadRow] = []
    for row in rows:
        opening.append(row)
        if isinstance(row, SortedRow) and "title" in row.fields:
            yield from opening
            yield from rows
            return
        if len(opening) == _UNTITLED_ROWS_BEFORE_GIVING_UP:
            break
    if opening:
        cause = opening[0].reason if isinstance(opening[0], BadRow) else "no title"
        raise InputError(f"{source}: {opening[0].place}: {cause}; not a feed, as no offer with a title was found")


def _as_offer(row: SortedRow, merchant: str) -> Offer:
    fields = row.fields
    price = currency = None
    if "price" in fields:
        price, currency = parse_price(fields["price"], fields.get("currency"))
    return Offer(
        merchant=fields.get("merchant", merchant),
        id=fields.get("id") or _stable_id(row),
        title=fields.get("title", ""),
        url=fields.get("url"),
        price=price,
        currency=currency,
        category=fields.get("category"),
        brand=fields.get("brand"),
        gtin=fields.get("gtin", "").lstrip("'=").strip('"') or None,  # how spreadsheets mark digits as text
        mpn=fields.get("mpn"),
        image=fields.get("image"),
        attributes=tuple(row.attributes),
    )


def _stable_id(row: SortedRow) -> str:
    """Survives a change of price. The title and codes count because variants often share a URL."""
    identity = [row.fields.get(field) for field in ("url", "title", "brand", "gtin", "mpn")]
    attributes = [] if "url" in row.fields else sorted(row.attributes)
    return hashlib.sha256(msgspec.json.encode([identity, attributes])).hexdigest()[:16]
