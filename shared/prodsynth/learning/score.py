"""How well a model did on held-out history."""

from prodsynth.records import Record

TOLERANCE = 0.01


class Score(Record, frozen=True):
    offers: int
    found: int  # offers that were attached to their own product
    values: int  # that the catalog has for the offers' products
    right: int
    wrong: int

    @property
    def overall(self) -> float:
        """At most 1. Products and values count equally, and a wrong value cancels a right one."""
        return (self.found / self.offers + (self.right - self.wrong) / max(self.values, 1)) / 2

    def no_worse_than(self, other: "Score") -> bool:
        # In a small sample, one offer is noise.
        return self.overall >= other.overall - max(TOLERANCE, 1 / self.offers)
