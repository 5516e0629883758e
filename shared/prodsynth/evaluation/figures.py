"""What an evaluation measures: the content of evaluation.json. docs/evaluating.md defines each figure."""

from typing import Literal

from msgspec import Struct

FORMAT = 1


class Rate(Struct, frozen=True):
    """`part` of `whole`, with a 95% interval. The last three are None when `whole` is 0."""

    part: int
    whole: int
    value: float | None
    low: float | None
    high: float | None


class Figures(Struct, frozen=True):
    """The figures for one set of hidden products."""

    name: str  # "all", a category, or a range of offers such as "2-4"
    products: int  # hidden
    offers: int  # linked to them
    values: int  # synthesized for them
    unjudged_values: int  # of those, for an attribute that the hidden product lacks
    found: Rate  # hidden products that came back as a new product
    attribute_precision: Rate  # right values, of those judged
    product_precision: Rate  # products with no wrong value, of those with a judged value
    attribute_recall: Rate  # the paper's: attributes synthesized, of those that the offers state
    catalog_recall: Rate  # right values, of all that the hidden products have
    cluster_precision: Rate  # pairs of offers
    cluster_recall: Rate


class ReadyFigures(Struct, frozen=True):
    """Of the ready products that have a linked offer."""

    precision: Rate  # new, unmixed and no second copy
    recall: Rate  # hidden products that came back as such a product
    duplicates: Rate  # of a catalog product, or of another ready one
    mixed: Rate
    titles: Rate  # words that the right ones' titles share with the hidden titles, of all the words of both


class Mistake(Struct, frozen=True):
    product_id: str  # the hidden product's
    new_product_id: str
    synthesized: str
    expected: str


class AttributeFigures(Struct, frozen=True):
    category: str
    attribute: str
    unjudged_values: int
    precision: Rate
    catalog_recall: Rate
    mistakes: list[Mistake]  # a few examples


class CurvePoint(Struct, frozen=True):
    min_confidence: float
    precision: Rate
    product_precision: Rate
    coverage: Rate  # values kept, of all that are synthesized with no minimum


class Suggestion(Struct, frozen=True):
    wanted_precision: float
    point: CurvePoint | None  # the lowest minimum that reaches it, or None if none does
    assured: bool  # the low end of that point's interval reaches it too


class Evaluation(Struct, frozen=True):
    format: int
    seed: int
    hidden_share: float  # as asked for, of the catalog products that have offers
    links: Literal["matches", "identifiers"]  # what told which offers belong to a hidden product
    catalog_products: int
    hidden_ids: list[str]  # every product that was taken out of the catalog
    min_confidence: float  # at which everything but the curve was measured
    overall: Figures
    by_category: list[Figures]
    by_offers: list[Figures]
    by_attribute: list[AttributeFigures]  # the most wrong values first
    curve: list[CurvePoint]  # by rising min_confidence
    suggestion: Suggestion
    notes: list[str]  # sentences to show with the figures
    ready: ReadyFigures | None = None
