"""Model versions in S3, and the one pointer that says which is in use."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import TYPE_CHECKING

from botocore.exceptions import ClientError

from prodsynth.aws.clients import error_code
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.bucket import Bucket, MissingObject
from prodsynth.learning.score import Score
from prodsynth.records import Correspondence, Override, Record

if TYPE_CHECKING:
    from prodsynth.synthesis.fuse import FusionModel
    from prodsynth.synthesis.identity.similarity.scorer import PairScorer
    from prodsynth.synthesis.model import Model
    from prodsynth.synthesis.reconcile import Reconciler

POINTER = "models/current"


class Pointer(Record, frozen=True):
    version: str
    fallbacks: tuple[str, ...] = ()  # where rollbacks lead, the nearest last
    published: tuple[str, ...] = ()  # every version that has been in use
    rolled_back_at: str = ""  # a stamp; a training that began earlier may not publish


class ModelCard(Record, frozen=True):
    version: str  # begins with the time at which its training began, so versions sort by age
    warnings: tuple[str, ...] = ()
    overrides: tuple[Override, ...] = ()
    schemas: dict[str, tuple[str, ...]] = {}
    notes: tuple[str, ...] = ()


class Verdict(Record, frozen=True):
    """Why a version was published or not. Whether it was, only the pointer says."""

    reason: str
    score: Score | None = None
    rival: str | None = None  # the version in use at the time
    rival_score: Score | None = None


@dataclass(frozen=True)
class Models:
    bucket: Bucket

    def current(self) -> str | None:
        pointer = self.bucket.find(POINTER, Pointer)
        return pointer.version if pointer else None

    def save(self, card: ModelCard, model: "Model", correspondences: list[Correspondence]) -> None:
        self.bucket.write(f"models/{card.version}/model", model)
        # These two again, as fusing and clustering need nothing else.
        self.bucket.write(f"models/{card.version}/fusion", model.fusion)
        if model.matching:
            self.bucket.write(f"models/{card.version}/scorer", model.matching.scorer)
        self.bucket.write(f"models/{card.version}/correspondences", correspondences)
        # Last, so that a version with a card is whole.
        self.bucket.write(f"models/{card.version}/card", card)

    def card(self, version: str) -> ModelCard:
        return self.bucket.read(f"models/{version}/card", ModelCard)

    def correspondences(self, version: str) -> list[Correspondence]:
        return self.bucket.read(f"models/{version}/correspondences", list[Correspondence])

    def reconciler(self, version: str) -> "Reconciler":
        return _load_reconciler(self.bucket, version)

    def scorer(self, version: str) -> "PairScorer | None":
        """None for a model of format 1."""
        return _load_scorer(self.bucket, version)

    def fusion(self, version: str | None) -> "FusionModel":
        return _load_fusion(self.bucket, version)

    def versions(self) -> list[str]:
        """The whole ones, oldest first."""
        return sorted(key.split("/")[1] for key in self.bucket.files("models/") if key.endswith("/card"))

    def verdict(self, version: str) -> Verdict | None:
        return self.bucket.find(f"models/{version}/verdict", Verdict)

    def save_verdict(self, version: str, verdict: Verdict) -> None:
        self.bucket.write(f"models/{version}/verdict", verdict)

    def pointer(self) -> tuple[Pointer | None, str | None]:
        """The pointer, and the tag that `point` needs to replace it."""
        try:
            response = self.bucket.get(POINTER)
        except MissingObject:
            return None, None
        return codec.decode(response["Body"].read(), Pointer), response["ETag"]

    def point(self, pointer: Pointer, tag: str | None) -> bool:
        """Return False, and write nothing, if the pointer has moved since the tag was read."""
        try:
            self.bucket.write(POINTER, pointer, **({"IfMatch": tag} if tag else {"IfNoneMatch": "*"}))
        except ClientError as error:
            if error_code(error) in ("PreconditionFailed", "ConditionalRequestConflict"):
                return False
            raise
        return True


def stamp(time: datetime) -> str:
    """How a version begins: UTC to the millisecond."""
    return time.astimezone(UTC).strftime("%Y%m%dT%H%M%S%f")[:-3]


@lru_cache(maxsize=1)
def _load_reconciler(bucket: Bucket, version: str) -> "Reconciler":
    # Imported here, so that functions which never use a model need none of its dependencies.
    from prodsynth.synthesis.model import Model
    from prodsynth.synthesis.reconcile import Reconciler

    return Reconciler(bucket.read(f"models/{version}/model", Model))


@lru_cache(maxsize=1)
def _load_scorer(bucket: Bucket, version: str) -> "PairScorer | None":
    from prodsynth.synthesis.identity.similarity.scorer import PairScorer, ScorerModel

    model = bucket.find(f"models/{version}/scorer", ScorerModel)
    return PairScorer(model) if model else None


@lru_cache(maxsize=1)
def _load_fusion(bucket: Bucket, version: str | None) -> "FusionModel":
    from prodsynth.synthesis.fuse import FusionModel

    return (bucket.find(f"models/{version}/fusion", FusionModel) if version else None) or FusionModel()
