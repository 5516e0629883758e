"""The paper's matcher with a part taken away: one feature alone (figure 6), or no history (figure 7)."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from prodsynth.evaluation.baselines.grid import Grid, decide, grids_of
from prodsynth.learning.attributes.bags import DISJOINT, Similarity, bags_of, compare, product_bags
from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.attributes.paper import match_by_distributions
from prodsynth.learning.examples import Group
from prodsynth.records import CatalogProduct, Correspondence
from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import pairs_of, plain


def match_by_divergence(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
    return _match_by(lambda similarity: 1 - similarity[0] / DISJOINT[0], groups, catalog)


def match_by_jaccard(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
    return _match_by(lambda similarity: similarity[1], groups, catalog)


def _match_by(
    feature: Callable[[Similarity], float], groups: Sequence[Group], catalog: Sequence[CatalogProduct]
) -> list[Correspondence]:
    products = {product.id: product for product in catalog}

    def score(grid: Grid) -> Floats:
        matched = [example for example in grid.group.examples if example.product_id]
        ids = {example.product_id for example in matched if example.product_id}
        bags = bags_of((plain(name), value) for example in matched for name, value in pairs_of(example.offer))
        similarities = compare(bags, product_bags(products[product_id] for product_id in ids))
        columns = {attribute: column for column, attribute in enumerate(grid.columns)}
        scores = grid.zeros()
        for row, name in enumerate(grid.values):
            for attribute, similarity in similarities.get(name, {}).items():
                scores[row, columns[attribute]] = feature(similarity)
        return scores

    return decide(grids_of(groups, catalog), score)


def match_without_history(groups: Sequence[Group], catalog: Sequence[CatalogProduct]) -> list[Correspondence]:
    """The paper's classifier, on the bags of all a group's offers and all its category's products."""
    products: dict[str, list[CatalogProduct]] = defaultdict(list)
    for product in catalog:
        products[product.category].append(product)
    catalog_bags = {category: product_bags(members) for category, members in products.items()}
    ids = {category: tuple(sorted(product.id for product in members)) for category, members in products.items()}
    evidence = []
    for grid in grids_of(groups, catalog):
        merchant, category = grid.group.merchant, grid.group.category
        bags = bags_of((name, value) for name, values in grid.values.items() for value in values)
        similarities = compare(bags, catalog_bags[category])
        evidence.append(Evidence(merchant, category, grid.spellings, ids[category], bags, similarities))
    return match_by_distributions(evidence, catalog)
