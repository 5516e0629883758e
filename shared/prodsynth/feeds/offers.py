"""A feed's rows as offers."""

import hashlib
import re
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePath

import msgspec

from prodsynth.errors import InputError
from prodsynth.feeds.columns import Columns, plain_name
from prodsynth.feeds.dialects.names import OFFER_NAMES, VARIANT_NAMES
from prodsynth.feeds.prices import decimal_point_in, parse_price
from prodsynth.feeds.row import BadRow, Notify
from prodsynth.feeds.rows import SortedRow, sort_row
from prodsynth.feeds.tables.opening import Unrecognised, open_table
from prodsynth.feeds.tables.tidying import tidied
from prodsynth.records import Offer, OfferRef, RejectedRow
from prodsynth.text.gtins import gtins_in, ungrouped

# With base64 and its envelope, an offer of this size fits a 256 KiB queue message.
MAX_PACKED_OFFER_BYTES = 180_000
SHORTENED_VALUE_CHARACTERS = 10_000
MAX_ID_CHARACTERS = 500
_FORMAT_EXTENSIONS = re.compile(
    r"(?<=.)(\.(gz|zip|jsonl|ndjson|json|csv|tsv|yml|rss|atom|txt|xml|xlsx|parquet))+$", re.IGNORECASE
)
_DATE = re.compile(
    r"(?<=[^/_ .-])[-_ .]20\d\d([-_.]?)[01]\d\1[0-3]\d(?:[-_T ]?\d\d(?:[-_:]?\d\d){1,2}Z?)?(?=(?:\.\w+)*$)"
)
_NEXT_URL = re.compile(r"[,;| ](?=https?://)")
_HTTP_ERROR = re.compile(r"[45]\d\d")
_VARIANT_NAMES = frozenset(map(plain_name, VARIANT_NAMES))
_GUESSED = ("url", "gtin", "id", "price", "category")
_UNTITLED_ROWS_BEFORE_GIVING_UP = 1000


def read_offers(
    path: Path,
    *,
    source: str | None = None,
    merchant: str | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
    notify: Notify = bool,
) -> Iterator[Offer | RejectedRow]:
    """One offer or rejection for each row, in the file's order.

    `source` names the file in messages. `merchant` is for offers that name none. `columns` is the setting.
    """
    return (
        row for _, row in read_placed_offers(path, source=source, merchant=merchant, columns=columns, notify=notify)
    )


def read_placed_offers(
    path: Path,
    *,
    source: str | None = None,
    merchant: str | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
    notify: Notify = bool,
) -> Iterator[tuple[str, Offer | RejectedRow]]:
    """Each with its place in the file."""
    source = source or str(path)
    merchant = merchant or merchant_named_by(source)
    earlier: dict[OfferRef, tuple[str, int]] = {}  # the place, and what the offer looked like
    for row in _refusing_other_files(_sorted_rows(path, source, merchant, columns or {}, notify), source):
        yield row.place, _outcome(row, source, merchant, earlier)


def merchant_named_by(source: str) -> str:
    return _FORMAT_EXTENSIONS.sub("", series_of(PurePath(source).name))


def series_of(name: str) -> str:
    """Without a date in it. A merchant's daily files are versions of one feed."""
    return _DATE.sub("", name)


def _outcome(
    row: SortedRow | BadRow, source: str, merchant: str, earlier: dict[OfferRef, tuple[str, int]]
) -> Offer | RejectedRow:
    if isinstance(row, BadRow):
        known = {field: str(value) for field, value in row.cells}
        owner, title = known.get("merchant", merchant), known.get("title", "")[:MAX_ID_CHARACTERS]
        return RejectedRow(source, row.place, row.reason, owner, known.get("id"), row.cut_short, title)
    offer = _as_offer(row, merchant)
    looks = hash(
        (offer.title, offer.url, offer.gtin, *(one for one in offer.attributes if plain_name(one[0]) in _VARIANT_NAMES))
    )
    if offer.ref in earlier and earlier[offer.ref][1] != looks:  # some shops give all variants one id
        offer = msgspec.structs.replace(offer, id=f"{offer.id}~{_stable_id(row)[:8]}")
    if not (offer.title or offer.url or offer.attributes or offer.gtin or offer.mpn):
        return RejectedRow(source, row.place, "no title", offer.merchant, row.fields.get("id"))
    if max(len(offer.merchant), len(offer.id)) > MAX_ID_CHARACTERS:
        return RejectedRow(source, row.place, f"an id or merchant of more than {MAX_ID_CHARACTERS} characters")
    if offer.ref in earlier:
        reason = f"repeats the offer at {earlier[offer.ref][0]}"
    elif _fits(offer) or _fits(offer := _shortened(offer)):
        earlier[offer.ref] = row.place, looks
        return offer
    else:
        reason = f"larger than the limit of {MAX_PACKED_OFFER_BYTES:,} bytes for a compressed offer"
    return RejectedRow(source, row.place, reason, *offer.ref, title=offer.title[:MAX_ID_CHARACTERS])


def _sorted_rows(
    path: Path, source: str, merchant: str, mappings: Mapping[str, Mapping[str, str]], notify: Notify
) -> Iterator[SortedRow | BadRow]:
    """A row that names a merchant with a mapping follows that one, and any other row the file's."""
    by_merchant = {name: Columns(OFFER_NAMES, ["title"], mapping) for name, mapping in mappings.items()}
    any_title = {name: field for mapping in mappings.values() for name, field in mapping.items() if field == "title"}
    try:
        table = open_table(
            path, source, by_merchant.get(merchant) or Columns(OFFER_NAMES, ["title"], any_title), _GUESSED, notify
        )
    except Unrecognised as error:
        section, heading = (msgspec.json.encode(text).decode() for text in (merchant, error.header[0]))
        snippet = f'[columns.{section}]\n{heading} = "title"  # put the title\'s heading here'
        raise InputError(f"{error}. Name the title's column in a --settings file:\n{snippet}") from error
    prices = table.columns.headings(name for row in table.sample for name, _ in row.cells).get("price", "")
    point = decimal_point_in(
        value for row in table.sample for name, value in row.cells if name == prices and isinstance(value, str)
    )
    currency = parse_price(prices)[1]  # as in the heading "Price EUR"
    default = table.columns
    if (
        any_title
        and merchant not in by_merchant
        and not Columns(OFFER_NAMES, ["title"], any_title).missing(table.header)
    ):
        default = Columns(OFFER_NAMES, ["title"])  # other merchants' headings only served to find the header
    for row in table.rows:
        result = sort_row(row, default)
        if by_merchant and isinstance(result, SortedRow) and result.fields.get("merchant") in by_merchant:
            result = sort_row(row, by_merchant[result.fields["merchant"]])
        if isinstance(result, SortedRow) and "price" in (fields := (result := tidied(result)).fields):
            price, own = parse_price(fields["price"], fields.get("currency"), point)
            fields.update(price=price or "", currency=own or currency or "")
        yield result


def _fits(offer: Offer) -> bool:
    encoded = msgspec.json.encode(offer)
    return len(encoded) <= MAX_PACKED_OFFER_BYTES or len(zlib.compress(encoded, 3)) <= MAX_PACKED_OFFER_BYTES


def _shortened(offer: Offer) -> Offer:
    attributes = tuple((name, value[:SHORTENED_VALUE_CHARACTERS]) for name, value in offer.attributes)
    return msgspec.structs.replace(offer, attributes=attributes)


def _refusing_other_files(rows: Iterator[SortedRow | BadRow], source: str) -> Iterator[SortedRow | BadRow]:
    """Holds rows back until one with a title shows that this is a feed."""
    opening: list[SortedRow | BadRow] = []
    for row in rows:
        opening.append(row)
        if isinstance(row, SortedRow) and "title" in row.fields:
            if len(opening) == 1 and (status := _error_status(row)):
                raise InputError(
                    f"{source}: an error message (status {status}: {row.fields['title'][:80]}), not a feed"
                )
            yield from opening
            yield from rows
            return
        if len(opening) == _UNTITLED_ROWS_BEFORE_GIVING_UP:
            break
    if opening:
        cause = opening[0].reason if isinstance(opening[0], BadRow) else "no title"
        raise InputError(f"{source}: {opening[0].place}: {cause}; not a feed, as no offer with a title was found")


def _error_status(row: SortedRow) -> str | None:
    """A download that failed often leaves the server's answer in the feed's place."""
    statuses = (value for name, value in row.attributes if plain_name(name) in ("status", "statuscode"))
    return None if row.fields.keys() & {"price", "url", "gtin"} else next(filter(_HTTP_ERROR.fullmatch, statuses), None)


def _as_offer(row: SortedRow, merchant: str) -> Offer:
    fields = row.fields
    return Offer(
        merchant=fields.get("merchant", merchant),
        id=fields.get("id") or _stable_id(row),
        title=fields.get("title", ""),
        url=fields.get("url"),
        price=fields.get("price") or None,
        currency=(fields.get("currency") if "price" in fields else None) or None,
        category=fields.get("category"),
        brand=fields.get("brand"),
        gtin=_barcode(fields["gtin"]) if "gtin" in fields else None,
        mpn=fields.get("mpn"),
        image=_NEXT_URL.split(fields["image"], 1)[0].strip() if "image" in fields else None,
        attributes=tuple(row.attributes),
    )


def _barcode(text: str) -> str | None:
    """The first of several, without the marks that spreadsheets put around digits. 4.01E+12 is past repair."""
    text = ungrouped(text.lstrip("'’=").strip('"'))
    if text[-1:] in ("X", "x") and (found := gtins_in(text)):  # an ISBN-10
        return found[0][1:]
    first = re.match(r"(\d{7,14})(?:\.0+$|\s*[,;|])", text)
    return first[1] if first else text if re.fullmatch(r"\d[\d\s-]*[Xx]?", text) else None


def _stable_id(row: SortedRow) -> str:
    """Survives a change of price. The title, codes, colour and size count because variants often share a URL."""
    identity = [row.fields.get(field) for field in ("url", "title", "brand", "gtin", "mpn")]
    if "url" in row.fields:
        attributes = sorted(pair for pair in row.attributes if plain_name(pair[0]) in _VARIANT_NAMES)
    else:
        attributes = sorted(row.attributes)
    return hashlib.sha256(msgspec.json.encode([identity, attributes])).hexdigest()[:16]
