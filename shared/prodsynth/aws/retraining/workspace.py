"""The files that the states of one execution leave for each other."""

from dataclasses import dataclass
from typing import TypeVar

from prodsynth.aws.storage.bucket import Bucket
from prodsynth.records import CatalogProduct, Footprints, Match, Override, Record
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
