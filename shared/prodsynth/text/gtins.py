"""GTINs: the numbers under barcodes, in all the forms that they are printed in."""

import re
from functools import lru_cache

from stdnum import ean, isbn

_NUMBER = re.compile(r"(?<![\w.])(?:[0-9]{11,14}|[0-9]{9}[0-9Xx]|[0-9]{8})(?![\w+])")
_IN_THOUSANDS = re.compile(r"\d{1,3}(?:[,.' ]\d{3}){3,4}")
_DUMMY = re.compile(r"0*(\d)\1*\d|0*123456789\d*")


def gtins_in(value: str, *, isbn10: bool = True) -> list[str]:
    """Each GTIN in the value whose check digit is right, in 14 digits. A UPC may have lost its leading zero.

    One in eleven numbers of ten digits passes for an ISBN-10, so `isbn10` is for values that may be a book's.
    """
    numbers = _NUMBER.findall(ungrouped(value)) or _NUMBER.findall(re.sub(r"(?<=\d)[\s\-‐‑–](?=[\dXx])", "", value))
    found = (_gtin(number) for number in numbers if isbn10 or len(number) != 10)
    return list(dict.fromkeys(filter(None, found)))


def ungrouped(value: str) -> str:
    """Without the thousands marks that a spreadsheet puts into a long number."""
    return re.sub(r"\D", "", value) if _IN_THOUSANDS.fullmatch(value) else value


def written_as(gtin: str, digits: int) -> str | None:
    """With that many digits, or as few more as it needs. None where an ISBN-10 is wanted, and it has none."""
    if digits == 10:
        return str(isbn.to_isbn10(gtin[1:])) if gtin.startswith("0978") else None
    if gtin.startswith("000000") and digits < 14:
        return gtin[-8:]
    return gtin[-max(digits, len(gtin.lstrip("0")), 12) :]


def is_isbn(gtin: str) -> bool:
    return gtin.startswith(("0978", "0979"))


@lru_cache(maxsize=1 << 14)
def _gtin(number: str) -> str | None:
    if _DUMMY.fullmatch(number):
        return None
    if len(number) == 10:
        return str(isbn.to_isbn13(number.upper())).zfill(14) if isbn.is_valid(number) else None
    # An EAN-8 that starts with 0 is for use inside one shop, so such a number is first read as a UPC-E.
    forms = [_upc_a(number), number] if len(number) == 8 and number[0] == "0" else [number]
    return next((form.zfill(14) for form in forms if ean.is_valid(form.zfill(14))), None)


def _upc_a(upc_e: str) -> str:
    """Put back the zeros that a UPC-E leaves out. Its seventh digit says where."""
    digits, place = upc_e[1:6], upc_e[6]
    if place in "012":
        body = f"{digits[:2]}{place}0000{digits[2:]}"
    elif place in "34":
        body = f"{digits[: int(place)]}00000{digits[int(place) :]}"
    else:
        body = f"{digits}0000{place}"
    return f"0{body}{upc_e[7]}"
