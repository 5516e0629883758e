"""What is learned before the work fans out."""

from prodsynth.learning.held_out import refs_of
from prodsynth.records import Footprints, Match, Offer, Override, Record
from prodsynth.synthesis.categories.categorize import CategoryModel
from prodsynth.synthesis.identity.keys import KeyModel


class Groundwork(Record, frozen=True):
    categories: CategoryModel
    keys: KeyModel
    matches: list[Match]  # sorted; each names a known offer and a known product
    warnings: list[str]
    derived: list[Match] = []  # sorted; from shared identifiers, for training only
    held_out: list[Match] = []  # sorted; given or derived. Their offers are no examples.
    overrides: list[Override] = []  # those that can be applied
    corrected: list[Offer] = []  # the offers that they name
    footprints: Footprints = {}  # of the products that verdicts name, and of those that the catalog has adopted

    @property
    def history(self) -> list[Match]:
        """The matches to learn from."""
        held = refs_of(self.held_out)
        return [match for match in self.matches if (match.merchant, match.offer_id) not in held] + self.derived
