"""All the data in the page."""

from collections import Counter

from msgspec import Struct

from prodsynth.evaluation.figures import Evaluation
from prodsynth.output.doubts import DOUBT_NAMES
from prodsynth.output.report.correspondences import Review, review_of
from prodsynth.output.report.funnel import Step, funnel_of
from prodsynth.output.report.merchants import MerchantView, merchant_views
from prodsynth.output.report.names import survey_names
from prodsynth.output.report.problems import Ending
from prodsynth.output.report.products import ProductView, product_views
from prodsynth.output.report.schema_gaps import Gap, gaps_across_merchants, gaps_by_merchant
from prodsynth.records import DoubtKind, RunResult


class Totals(Struct):
    """Of the whole run, whatever the page leaves out."""

    products: int
    ready: int
    values: int
    merchants: int
    correspondences: int
    accepted: int
    page_problems: int


class Content(Struct):
    totals: Totals
    warnings: list[str]
    funnel: list[Step]
    products: list[ProductView]
    review: Review
    merchants: list[MerchantView]
    gaps: list[Gap]
    evaluation: Evaluation | None
    doubt_names: dict[DoubtKind, str]


def content_of(result: RunResult, evaluation: Evaluation | None = None) -> Content:
    endings = Counter(map(Ending.of, result.outcomes))
    names = survey_names(result)
    gaps = gaps_by_merchant(result, names)
    sizes = [(product.ready, len(product.attributes)) for product in result.products]
    totals = Totals(
        products=len(result.products),
        ready=sum(ready for ready, _ in sizes),
        values=sum(values for _, values in sizes),
        merchants=len({ending.merchant for ending in endings}),
        correspondences=len(result.correspondences),
        accepted=sum(correspondence.accepted for correspondence in result.correspondences),
        page_problems=sum(count for ending, count in endings.items() if ending.page_problem),
    )
    return Content(
        totals=totals,
        warnings=result.warnings,
        funnel=funnel_of(endings, len(result.products)),
        products=product_views(result),
        review=review_of(result, names),
        merchants=merchant_views(endings, gaps),
        gaps=gaps_across_merchants(gaps),
        evaluation=evaluation,
        doubt_names=DOUBT_NAMES,
    )
