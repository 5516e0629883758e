"""What is learned before the work fans out."""

from prodsynth.records import Match, Record
from prodsynth.synthesis.categories import CategoryModel
from prodsynth.synthesis.keys import KeyModel


class Groundwork(Record, frozen=True):
    categories: CategoryModel
    keys: KeyModel
    matches: list[Match]  # sorted; each names a known offer and a known product
    warnings: list[str]
    derived: list[Match] = []  # sorted; from shared identifiers, for training only

    @property
    def history(self) -> list[Match]:
        return self.matches + self.derived
