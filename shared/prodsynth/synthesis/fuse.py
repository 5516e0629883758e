"""Fuse a cluster into one product."""

from collections import Counter
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from prodsynth.records import (
    IDENTIFIER_CLAIMS,
    SIGNAL,
    Cluster,
    Listing,
    Product,
    ReconciledOffer,
    Record,
    Source,
    Support,
)
from prodsynth.settings import MIN_CONFIDENCE, Settings
from prodsynth.synthesis.readiness.doubts import Assessor, ReadinessModel
from prodsynth.synthesis.readiness.titles import TitleModel, Titler
from prodsynth.synthesis.values.confidence import Confidence, ConfidenceModel
from prodsynth.synthesis.values.dependencies import Dependency, contradicted
from prodsynth.synthesis.values.election import (
    Election,
    Vote,
    elect,
    say_the_same,
    votes_by_attribute,
)
from prodsynth.synthesis.verdicts import Verdict, verdict_on, with_status

SOURCES_NAMED = 3
_NO_PINS: Mapping[str, str] = {}


class FusionModel(Record, frozen=True):
    confidence: ConfidenceModel = ConfidenceModel()
    titles: TitleModel = TitleModel()
    readiness: ReadinessModel = ReadinessModel()
    verdicts: dict[str, Verdict] = {}  # by product id
    stamp: str = ""  # a digest of the rest
    dependencies: dict[str, dict[str, Dependency]] = {}  # by category and attribute


class Fuser:
    def __init__(self, model: FusionModel, settings: Settings) -> None:
        self._least = settings.min_confidence
        self._confidence = Confidence(model.confidence)
        self._dependencies = model.dependencies
        self._verdicts = model.verdicts
        self._titler = Titler(model.titles)
        self._assess = Assessor(model.readiness, settings.min_readiness)

    def __call__(self, cluster: Cluster, offers: Sequence[ReconciledOffer]) -> Product:
        """`offers` are the cluster's, in its order."""
        verdict = verdict_on(cluster, offers, self._verdicts)
        product, elections = self.values_of(cluster, offers, verdict.pins)
        title = verdict.title or self._titler(product.category, product.attributes, offers)
        bare = not verdict.title and self._titler.is_bare(product.category, title)
        product = self._assess(replace(product, title=title), cluster, offers, elections, bare_title=bare)
        return with_status(product, verdict)

    def values_of(
        self, cluster: Cluster, offers: Sequence[ReconciledOffer], pins: Mapping[str, str] = _NO_PINS
    ) -> tuple[Product, dict[str, Election]]:
        """The product without title or readiness, and the votes behind it."""
        categories = Counter(offer.category or "" for offer in offers)
        category = min(categories, key=lambda category: (-categories[category], category))
        # A miscategorised offer's claims are in another category's schema.
        votes = votes_by_attribute(offer for offer in offers if (offer.category or "") == category)
        elections = {attribute: elect(own) for attribute, own in votes.items() if attribute not in pins}
        confidences = self._confidence(category, elections)
        attributes, evidence, suggested = {}, {}, {}
        for attribute in sorted(elections.keys() | {attribute for attribute, value in pins.items() if value}):
            if attribute in pins:
                attributes[attribute], evidence[attribute] = pins[attribute], _pinned(pins[attribute], votes[attribute])
            elif self._is_sure(election := elections[attribute], confidences[attribute]):
                attributes[attribute], evidence[attribute] = election.value, _support(election, confidences[attribute])
            else:
                suggested[attribute] = election.value
        for attribute in contradicted(attributes, self._dependencies.get(category, {})):
            if attribute not in pins and not _is_confirmed(elections[attribute]):
                suggested[attribute] = attributes.pop(attribute)
                del evidence[attribute]
        product = Product(
            id=cluster.product_id,
            category=category,
            title="",
            attributes=attributes,
            evidence=evidence,
            offers=tuple(_listing(offer, key) for offer, (_, key) in zip(offers, cluster.offers, strict=True)),
            suggested=dict(sorted(suggested.items())),
        )
        return product, elections

    def _is_sure(self, election: Election, confidence: float) -> bool:
        """An identifier that no offer disputes is kept, unless the user asks for more than the usual confidence."""
        if election.conversions == {SIGNAL}:
            return False
        stated = any(one.claim.conversion in IDENTIFIER_CLAIMS and one.reliability >= 0.5 for one in election.votes)
        return confidence >= self._least or (stated and not election.against and self._least <= MIN_CONFIDENCE)


def fuse(cluster: Cluster, offers: Sequence[ReconciledOffer], settings: Settings) -> Product:
    """With no model."""
    return Fuser(FusionModel(), settings)(cluster, offers)


def _is_confirmed(election: Election) -> bool:
    """Two shops that agree may know of a combination that the catalog has not seen."""
    return len({vote.offer[0] for vote in election.votes}) > 1 or not election.conversions.isdisjoint(IDENTIFIER_CLAIMS)


def _support(election: Election, confidence: float) -> Support:
    claims = sorted(
        (vote.claim for vote in election.votes if vote.claim.value == election.value), key=lambda one: -one.weight
    )
    sources = dict.fromkeys(Source(claim.source_name, claim.source_value, claim.conversion) for claim in claims)
    return Support(confidence, tuple(sorted(vote.offer for vote in election.votes)), tuple(sources)[:SOURCES_NAMED])


def _pinned(value: str, votes: Sequence[Vote]) -> Support:
    return Support(1.0, tuple(vote.offer for vote in votes if say_the_same(value, vote.value)))


def _listing(offer: ReconciledOffer, key: str) -> Listing:
    return Listing(offer.merchant, offer.id, offer.title, key, offer.url, offer.price, offer.currency, offer.image)
