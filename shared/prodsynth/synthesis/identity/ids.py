"""A new product's id."""

import hashlib

from prodsynth.synthesis.identity.keys import MARK

NEW_PREFIX = "new-"


def new_product_id(block: str) -> str:
    return NEW_PREFIX + hashlib.sha256(block.encode()).hexdigest()[:16]


def variant_id(block: str, gtins: str) -> str:
    """For offers that share a block with others, and differ by GTIN."""
    return new_product_id(block + MARK + gtins.partition(" ")[0])
