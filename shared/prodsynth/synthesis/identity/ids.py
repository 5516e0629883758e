"""A new product's id."""

import hashlib
from collections.abc import Mapping

from prodsynth.synthesis.identity.keys import GTIN, MARK

NEW_PREFIX = "new-"


def new_product_id(block: str) -> str:
    return NEW_PREFIX + hashlib.sha256(block.encode()).hexdigest()[:16]


def variant_id(block: str, traits: Mapping[str, str]) -> str:
    """For offers that share a block with others, and differ by GTIN."""
    return new_product_id(block + MARK + traits.get(GTIN, "").partition(" ")[0])
