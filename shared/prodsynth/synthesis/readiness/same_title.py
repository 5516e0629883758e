"""Two ready products never have one title. That alone needs a look beyond a product's own cluster."""

from collections.abc import Mapping

from msgspec.structs import replace

from prodsynth.records import Doubt, Product
from prodsynth.synthesis.verdicts import APPROVED
from prodsynth.text.terms import fold


def title_key(product: Product) -> str:
    return " ".join(fold(product.title).split())


def title_rank(product: Product) -> int:
    return len(product.offers) + 10**9 * (product.readiness == APPROVED)


def among_namesakes(product: Product, ranks: Mapping[str, int]) -> Product:
    """`ranks` has the otherwise ready products with this title. The best supported stays so, as do approved ones."""
    if (first := max(ranks, key=lambda one: (ranks[one], one))) == product.id or product.readiness == APPROVED:
        return product
    detail = f"The new product {first} has the same title. Merge it, or give it a title that tells them apart."
    return replace(product, ready=False, doubts=(Doubt("duplicate", detail, first),))
