"""The files that the states of one execution leave for each other."""

from dataclasses import dataclass
from typing import TypeVar

from msgspec import Raw, json

from prodsynth.aws.storage.bucket import Bucket
from prodsynth.learning.sample import with_shared_texts
from prodsynth.records import CatalogProduct, Footprints, Match, Offer, Override, Record
from prodsynth.settings import Settings

T = TypeVar("T")


class Inputs(Record, frozen=True):
    settings: Settings
    catalog: list[CatalogProduct]
    matches: list[Match]
    overrides: list[Override] = []
    footprints: Footprints = {}


@dataclass(frozen=True)
class Workspace:
    bucket: Bucket
    version: str

    def key(self, name: str) -> str:
        return f"training/{self.version}/{name}"

    def read(self, name: str, kind: type[T]) -> T:
        return self.bucket.read(self.key(name), kind)

    def write(self, name: str, value: object) -> None:
        self.bucket.write(self.key(name), value)

    def inputs(self) -> Inputs:
        return self.read("inputs", Inputs)

    def sample(self) -> list[Offer]:
        """Decoded one at a time, as all their texts at once would take several times the memory."""
        return with_shared_texts(map(json.Decoder(Offer).decode, self.read("sample", list[Raw])))
