"""How much each word and each attribute says about which product an offer sells."""

import math
from functools import lru_cache

from prodsynth.records import Record

FULL = 100  # weights are whole numbers, so that their sums are the same in any order
USUAL_STEADINESS = 70


class Telling(Record, frozen=True):
    """What it says of two offers that they agree, or disagree, on one attribute. Both in hundredths of log-odds."""

    agreement: int
    disagreement: int


class Vocabulary(Record, frozen=True):
    texts: int = 0
    counts: dict[str, int] = {}  # token -> the texts that have it; one that is not here counts as rare
    steadiness: dict[str, int] = {}  # token -> the percentage of its product's other offers that have it too
    attributes: dict[str, dict[str, Telling]] = {}  # by category
    generic: dict[str, tuple[str, ...]] = {}  # category -> the tokens that too many of its products share to name one
    synonyms: dict[str, str] = {}  # token -> the one that stands for it in a profile

    def count(self, token: str) -> int:
        return self.counts.get(token, 1)

    def rarity(self, token: str) -> int:
        """The inverse document frequency, from 1 to `FULL` however many texts there are."""
        return _rarity(self.counts.get(token, 1), self.texts)


@lru_cache(maxsize=1 << 12)
def _rarity(count: int, texts: int) -> int:
    return max(round(FULL * (1 - math.log(count) / math.log(texts + 10))), 1)
