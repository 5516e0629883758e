"""Model versions in S3, and the one pointer that says which is in use."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from prodsynth.aws import codec
from prodsynth.aws.bucket import Bucket, MissingObject
from prodsynth.records import Correspondence, Record

if TYPE_CHECKING:
    from prodsynth.model import Model
    from prodsynth.synthesis.reconcile import Reconciler

POINTER = "models/current"


class Pointer(Record, frozen=True):
    version: str


class ModelCard(Record, frozen=True):
    version: str  # begins with the time at which its training began, so versions sort by age
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Models:
    bucket: Bucket

    def current(self) -> str | None:
        pointer = self.bucket.find(POINTER, Pointer)
        return pointer.version if pointer else None

    def save(self, card: ModelCard, model: "Model", correspondences: list[Correspondence]) -> None:
        self.bucket.write(f"models/{card.version}/model", model)
        self.bucket.write(f"models/{card.version}/correspondences", correspondences)
        # Last, so that a version with a card is whole.
        self.bucket.write(f"models/{card.version}/card", card)

    def card(self, version: str) -> ModelCard:
        return self.bucket.read(f"models/{version}/card", ModelCard)

    def correspondences(self, version: str) -> list[Correspondence]:
        return self.bucket.read(f"models/{version}/correspondences", list[Correspondence])

    def reconciler(self, version: str) -> "Reconciler":
        return _load_reconciler(self.bucket, version)

    def publish(self, version: str) -> bool:
        """Point at this version, unless a training that began later got there first."""
        try:
            response = self.bucket.get(POINTER)
        except MissingObject:
            condition = {"IfNoneMatch": "*"}
        else:
            if codec.decode(response["Body"].read(), Pointer).version > version:
                return False
            condition = {"IfMatch": response["ETag"]}
        self.bucket.write(POINTER, Pointer(version), **condition)
        return True


@lru_cache(maxsize=1)
def _load_reconciler(bucket: Bucket, version: str) -> "Reconciler":
    # Imported here, so that functions which never use a model need none of its dependencies.
    from prodsynth.model import Model
    from prodsynth.synthesis.reconcile import Reconciler

    return Reconciler(bucket.read(f"models/{version}/model", Model))
