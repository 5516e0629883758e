"""Learn all that reading values needs, category by category."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from msgspec.structs import replace

from prodsynth.learning.examples import Group
from prodsynth.learning.schema import columns_of, products_by_category
from prodsynth.learning.values.boilerplate import learn_boilerplate
from prodsynth.learning.values.forms import learn_form
from prodsynth.learning.values.history import History
from prodsynth.learning.values.number_forms import decimal_mark_of
from prodsynth.learning.values.parts import part_forms, with_parts
from prodsynth.learning.values.rules import RuleLearner
from prodsynth.learning.values.siblings import learn_siblings
from prodsynth.learning.values.spans import learn_spans
from prodsynth.records import CatalogProduct, Correspondence, Offer
from prodsynth.synthesis.values.boilerplate import clean_title
from prodsynth.synthesis.values.claims import (
    CategoryValues,
    ValueModel,
)
from prodsynth.work.spread import Spread, in_turn


def learn_values(
    catalog: Sequence[CatalogProduct],
    groups: Sequence[Group],
    correspondences: Sequence[Correspondence],
    labels: Sequence[Correspondence] = (),
    spread: Spread = in_turn,
) -> ValueModel:
    products = {product.id: product for product in catalog}
    boilerplate = learn_boilerplate(catalog, (example.offer for group in groups for example in group.examples))
    matched: dict[str, list[tuple[Offer, CatalogProduct]]] = defaultdict(list)
    for group in groups:
        matched[group.category] += [(one.offer, products[one.product_id]) for one in group.examples if one.product_id]
    candidates: dict[str, list[Correspondence]] = defaultdict(list)
    for found in correspondences:
        candidates[found.category].append(found)
    members = products_by_category(catalog)

    def learn(category: str) -> CategoryValues:
        columns = columns_of(members[category])
        decimal_mark = decimal_mark_of(chain(*columns.values()))
        forms = {attribute: learn_form(column, decimal_mark) for attribute, column in columns.items()}
        parted = {product.id: with_parts(product, forms) for product in members[category]}
        history = History(
            [(offer, parted[product.id]) for offer, product in matched[category]],
            forms | part_forms(list(parted.values()), forms),
            boilerplate,
        )
        learned = RuleLearner(history, candidates[category], columns).learn(spread)
        titled = [
            (one, clean_title(one.title, boilerplate.get(one.merchant)), product) for one, product in matched[category]
        ]
        spans = learn_spans(titled, members[category], forms)
        return replace(learned, spans=spans, siblings=learn_siblings(members[category], forms))

    return ValueModel(dict(zip(members, spread(learn, list(members)), strict=True)), boilerplate, tuple(labels))
