"""The probability that two profiles, or two linked blocks, are one product."""

from collections.abc import Collection, Iterable, Mapping

from prodsynth.records import Profile, Record
from prodsynth.synthesis.classifier import Classifier, Predictor
from prodsynth.synthesis.identity.keys import CATALOG_PREFIX
from prodsynth.synthesis.identity.similarity import rivals
from prodsynth.synthesis.identity.similarity.comparison import FEATURES, Side, compare, have_rival_codes
from prodsynth.synthesis.identity.similarity.vocabulary import Vocabulary

MIN_COSINE = 0.2

Links = dict[str, float]  # another block -> the probability that it is the same product


class ScorerModel(Record, frozen=True):
    vocabulary: Vocabulary
    pairs: Classifier
    among_rivals: Classifier
    least_cosine_of_rivals: float = MIN_COSINE  # of a pair worth scoring, where each has a code that the other lacks
    stamp: str = ""  # a digest of the rest


class PairScorer:
    def __init__(self, model: ScorerModel) -> None:
        self._least_cosine = model.least_cosine_of_rivals
        self.vocabulary = model.vocabulary
        self._pairs = Predictor(model.pairs, FEATURES)
        self._among_rivals = Predictor(model.among_rivals, rivals.FEATURES)

    def side(self, profile: Profile) -> Side:
        return Side(profile, self.vocabulary)

    def is_worth_scoring(self, one: Side, other: Side, cosine: float) -> bool:
        if (one.profile.lot or other.profile.lot) and one.profile.pieces != other.profile.pieces:
            return False
        return cosine >= self._least_cosine or (cosine >= MIN_COSINE and not have_rival_codes(one, other))

    def __call__(self, pairs: Iterable[tuple[Side, Side]]) -> list[float]:
        return [round(chance, 3) for chance in self._pairs([compare(*pair) for pair in pairs]).tolist()]

    def among_rivals(self, links: Mapping[str, Links], merchants: Mapping[str, Collection[str]]) -> dict[str, Links]:
        """A component's links, each in the light of the others. A catalog product's rivals were weighed before."""
        offered = {
            block: {other: chance for other, chance in own.items() if not other.startswith(CATALOG_PREFIX)}
            for block, own in links.items()
            if not block.startswith(CATALOG_PREFIX)
        }
        pairs = [(one, other) for one, own in offered.items() for other in own if one < other and other in offered]
        chances = self._among_rivals([rivals.against_rivals(*pair, offered, merchants) for pair in pairs])
        weighed = {block: dict(own) for block, own in links.items()}
        for (one, other), chance in zip(pairs, chances.tolist(), strict=True):
            weighed[one][other] = weighed[other][one] = round(chance, 3)
        return weighed
