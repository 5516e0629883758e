"""Prices as merchants write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

_AMOUNT = re.compile(r"(?<![\d.,-])(?:\d+(?:[.,]\d+|[\s'’]\d{3}(?!\d))*|(?<![^\W\d])[.,]\d+)")
_CODE = re.compile(r"(?<![A-Za-z])(?!VAT|RRP|UVP|TTC|IVA|BTW)[A-Z]{3}(?![A-Za-z])")
_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "₽": "RUB", "zł": "PLN", "Kč": "CZK"}  # "$" and "kr" are ambiguous
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])(?:\d{2,3}\1)*\d{3}")
_SCIENTIFIC = re.compile(r"\d+([.,]\d+)?[eE][+-]?\d{1,2}")
_MANY_DECIMALS = re.compile(r"(?<![\d.,])(?:0(?=[.,]\d{3})|\d{4,}(?=[.,]\d{3})|\d+(?=[.,]\d{4}))([.,])")
_BESIDE_A_SIGN = re.compile(r"(?<!\d )(?<!\d)[$€£¥₹] ?(\d[\d.,]*)|(?<![\d.,])(\d[\d.,]*(?: \d{3}[\d.,]*)*) ?[$€£¥₹]")
_THREE_DECIMALS = frozenset({"BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"})


def parse_price(text: str, currency: str | None = None, point: str = "") -> tuple[str | None, str | None]:
    """A plain decimal and a currency code.

    One mark before exactly three digits separates thousands, unless it is `point`.
    """
    if text.startswith("#"):  # a spreadsheet's error, such as #DIV/0!
        return None, None
    text = unicodedata.normalize("NFKC", text)
    if currency:
        currency = _SIGNS.get(currency, currency.upper())
    elif code := _CODE.search(text):
        currency = code[0]
    else:
        currency = next((name for sign, name in _SIGNS.items() if sign in text), None)
    if _SCIENTIFIC.fullmatch(text):
        return format(Decimal(text.replace(",", ".")), "f"), currency
    if len(_AMOUNT.findall(text[:200])) > 1:
        text = _among_words(text[:200])
    found = _AMOUNT.search(re.sub(r"(?<=[^\W\d])\.", " ", text))  # the dot of "Rs.500" is no decimal point
    if not found:
        return None, currency
    amount = re.sub(r"[\s'’]", "", found[0])
    if (mark := _THOUSANDS.fullmatch(amount)) and mark[1] != point and currency not in _THREE_DECIMALS:
        return re.sub(r"[.,]", "", amount), currency
    *whole, last = re.split(r"[.,]", amount)
    return (f"{''.join(whole) or 0}.{last}" if whole else last), currency


def decimal_point_in(prices: Iterable[str]) -> str:
    """The mark that a feed puts before three or more decimals, if it shows one."""
    return next((found[1] for price in prices if (found := _MANY_DECIMALS.search(price[:50]))), "")


def _among_words(text: str) -> str:
    """Of several numbers, the one beside a currency. Otherwise the first that is no percentage."""
    from price_parser import Price  # slow to import, and seldom needed

    amount = Price.fromstring(text).amount_text or text
    beside = _BESIDE_A_SIGN.search(text)
    return beside[1] or beside[2] if beside else amount
