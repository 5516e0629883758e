"""Whether a product can be published unseen, and if not, what its manager should look at."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from prodsynth.records import Cluster, Doubt, Product, ReconciledOffer, Record
from prodsynth.synthesis.classifier import Classifier, Predictor
from prodsynth.synthesis.identity.ids import NEW_PREFIX
from prodsynth.synthesis.readiness.goods import GoodsJudge, GoodsModel
from prodsynth.synthesis.readiness.soundness import FEATURES, GENERAL_WEIGHTS, Standing, standing_of
from prodsynth.synthesis.values.election import Election
from prodsynth.text.packs import pack_size

NAMES_LISTED = 6
MIXED = 0.15


class Expected(Record, frozen=True):
    """Of one category's products."""

    attributes: tuple[str, ...] = ()  # that the catalog nearly always has, and offers often give
    least: int = 0  # of those
    packs: bool = True  # the catalog sells several of a thing as one product


class ReadinessModel(Record, frozen=True):
    goods: GoodsModel = GoodsModel()
    soundness: Classifier = Classifier(GENERAL_WEIGHTS)
    expected: dict[str, Expected] = {}  # by category


class Assessor:
    def __init__(self, model: ReadinessModel, least: float) -> None:
        self._expected = model.expected
        self._least = least
        self._judge_goods = GoodsJudge(model.goods)
        self._predict = Predictor(model.soundness, FEATURES)

    def __call__(
        self,
        product: Product,
        cluster: Cluster,
        offers: Sequence[ReconciledOffer],
        elections: Mapping[str, Election],
        *,
        bare_title: bool,
    ) -> Product:
        expected = self._expected.get(product.category, Expected())
        missing = [name for name in expected.attributes if name not in product.attributes]
        standing = standing_of(cluster, offers, elections, coverage_of(expected, product.attributes))
        real, sound = self._judge_goods(product.category, offers), float(self._predict([standing.row])[0])
        doubts = list(self._unlikely(product, standing, real, sound)) if real * sound < self._least else []
        if not expected.packs and 2 * sum(pack_size(offer.title) > 1 for offer in offers) > len(offers):
            doubts.append(Doubt("lot", "Its offers sell several pieces at once, which the catalog's products do not."))
        if len(expected.attributes) - len(missing) < expected.least:
            more = f" and {len(missing) - NAMES_LISTED} more" if len(missing) > NAMES_LISTED else ""
            names = ", ".join(missing[:NAMES_LISTED]) + more
            doubts.append(Doubt("incomplete", f"It lacks values that the catalog nearly always has: {names}."))
        if bare_title:
            doubts.append(Doubt("title", "Its title does not say which product it is. Give it a better one."))
        return replace(product, ready=not doubts, doubts=tuple(doubts), readiness=min(round(real * sound, 3), 0.999))

    def _unlikely(self, product: Product, standing: Standing, real: float, sound: float) -> Iterator[Doubt]:
        if real < self._least or real <= sound:
            yield Doubt(
                "other_goods",
                f"Its offers do not look like those of {product.category}. "
                "Discard it if it is an accessory or a part, or give it another category.",
            )
        if sound < self._least or sound < real:
            yield from list(_unsound(standing)) or [
                Doubt("unconfirmed", "Too little identifies it. Check that the catalog has it under no other name.")
            ]


def coverage_of(expected: Expected, values: Mapping[str, str]) -> float:
    return (sum(name in values for name in expected.attributes) + 1) / (len(expected.attributes) + 1)


def _unsound(standing: Standing) -> Iterator[Doubt]:
    likeliest = sorted(filter(None, (standing.in_catalog, standing.larger)), key=lambda link: -link.probability)
    named: set[str] = set()
    for link in likeliest:
        if (other := link.product_id) and other not in named:
            named.add(other)
            # A larger group of offers may itself have joined a catalog product.
            is_new = link is standing.larger and other.startswith(NEW_PREFIX)
            whose = "the same as the new product" if is_new else "the catalog's"
            detail = f"It may be {whose} {other} ({link.probability:.0%} likely). Merge it if so."
            yield Doubt("duplicate" if is_new else "in_catalog", detail, other)
    if standing.mixed >= MIXED:
        yield Doubt("mixed", "Its offers disagree, and may sell different products. Compare them.")
