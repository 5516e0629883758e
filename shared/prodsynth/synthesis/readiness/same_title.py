"""Two ready products never have one title. That alone needs a look beyond a product's own cluster."""

from collections.abc import Mapping

from msgspec.structs import replace

from prodsynth.records import Doubt, Product
from prodsynth.text.terms import fold


def title_key(product: Product) -> str:
    return " ".join(fold(product.title).split())


def title_rank(product: Product) -> int:
    return len(product.offers)


def among_namesakes(product: Product, ranks: Mapping[str, int]) -> Product:
    """`ranks` has each product with this title that is otherwise ready. The best supported one stays so."""
    if (first := max(ranks, key=lambda one: (ranks[one], one))) == product.id:
        return product
    detail = f"The new product {first} has the same title. Merge it, or give it a title that tells them apart."
    return replace(product, ready=False, doubts=(Doubt("duplicate", detail, first),))
