"""GTINs: the numbers under barcodes."""

import re
from functools import lru_cache

from stdnum import ean

_GTIN = re.compile(r"(?<![\w.])(?:[0-9]{11,14}|[0-9]{8})(?![\w+])")
_DUMMY_GTIN = re.compile(r"0*(\d)\1*\d|0*123456789\d*")


def gtins_in(value: str) -> list[str]:
    """Each GTIN in the value whose check digit is right, in 14 digits. A UPC may have lost its leading zero."""
    numbers = _GTIN.findall(value) or _GTIN.findall(re.sub(r"[ -]", "", value))
    return list(dict.fromkeys(number.zfill(14) for number in numbers if _is_gtin(number)))


@lru_cache(maxsize=1 << 14)
def _is_gtin(number: str) -> bool:
    return not _DUMMY_GTIN.fullmatch(number) and bool(ean.is_valid(number.zfill(14)))
