"""Offers in the native feed form."""

from prodsynth.records import Offer

_FIELDS = ("merchant", "id", "title", "url", "price", "currency", "category", "brand", "gtin", "mpn", "image")


def as_native(offer: Offer) -> dict[str, object]:
    values: dict[str, list[str]] = {}
    for name, value in offer.attributes:
        values.setdefault(name, []).append(value)
    attributes = {name: listed[0] if len(listed) == 1 else listed for name, listed in values.items()}
    return {field: getattr(offer, field) for field in _FIELDS} | {"attributes": attributes}
