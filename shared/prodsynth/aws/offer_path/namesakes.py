"""Keep two ready products from having one title, with no scan: a product that comes or goes tells its namesakes."""

from collections.abc import Mapping

from prodsynth.aws.storage.queues import ProductsMessage, product_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.titles import ClaimRow, TitleClaim
from prodsynth.records import Product
from prodsynth.synthesis.readiness.same_title import among_namesakes, title_key, title_rank


def settle_titles(resources: Resources, products: Mapping[str, Product | None]) -> dict[str, Product | None]:
    """None stands for an id that has no product any more."""
    titles = resources.titles
    claims = {name: (title_key(one), title_rank(one)) if one and one.ready else None for name, one in products.items()}
    stored = titles.claims.get(claims)
    touched = {
        name: tuple(sorted({*row.titles, *_row(claim).titles}))
        for name, claim in claims.items()
        if (row := stored.get(name, ClaimRow())) != _row(claim)
    }
    titles.claims.put({name: ClaimRow(own) for name, own in touched.items()})
    namesakes: set[str] = set()
    for name, own in touched.items():
        for title in own:
            rank = claim[1] if (claim := claims[name]) and claim[0] == title else None
            namesakes.update(titles.enter(title, name, rank))
    # Those of this batch read their rows below.
    resources.queue("FUSE").send_all(sorted(namesakes - products.keys()), product_lane, ProductsMessage)
    titles.claims.put({name: _row(claims[name]) if claims[name] else None for name in touched})
    ranks = titles.ranks(claim[0] for claim in claims.values() if claim)
    return {
        name: among_namesakes(product, ranks[claim[0]]) if product and (claim := claims[name]) else product
        for name, product in products.items()
    }


def _row(claim: TitleClaim | None) -> ClaimRow:
    return ClaimRow((claim[0],), claim) if claim else ClaimRow()
