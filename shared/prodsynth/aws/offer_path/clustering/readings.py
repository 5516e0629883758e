"""What a worker has read and scored, so that planning again costs only what other workers have changed."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

from prodsynth.aws.storage.documents import Documents
from prodsynth.aws.storage.resources import Resources
from prodsynth.records import Summary
from prodsynth.synthesis.identity.similarity.links import Linker
from prodsynth.synthesis.identity.similarity.scorer import PairScorer

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

IsStale = Callable[[Hashable], bool]  # of a row's key


class ReadRows(Generic[K, T]):
    def __init__(self, documents: Documents[K, T]) -> None:
        self.kind = documents.kind
        self._documents = documents
        self._rows: dict[K, T | None] = {}

    def get(self, keys: Iterable[K]) -> dict[K, T]:
        wanted = list(keys)
        self._read([key for key in wanted if key not in self._rows])
        return {key: row for key in wanted if (row := self._rows[key]) is not None}

    def refresh(self, is_stale: IsStale) -> int:
        stale = list(filter(is_stale, self._rows))
        self._read(stale)
        return len(stale)

    def _read(self, keys: Collection[K]) -> None:
        self._rows |= dict.fromkeys(keys) | self._documents.get(keys)


class Readings:
    def __init__(self, resources: Resources) -> None:
        self.reconciled = ReadRows(resources.reconciled)
        self.members = ReadRows(resources.members)
        self.keys = ReadRows(resources.keys)
        self.blocks = ReadRows(resources.blocks)
        self.blocking_keys = ReadRows(resources.blocking_keys)
        self.clusters = ReadRows(resources.clusters)
        self._scorer: PairScorer | None = None
        self._summaries: dict[str, Summary] = {}
        self._chances: dict[tuple[str, str], float] = {}

    def refresh(self, is_stale: IsStale) -> int:
        """Read the stale rows again, and return how many they were."""
        tables = self.reconciled, self.members, self.keys, self.blocks, self.blocking_keys, self.clusters
        return sum(rows.refresh(is_stale) for rows in tables)

    def links(
        self, scorer: PairScorer, pairs: set[tuple[str, str]], summaries: Mapping[str, Summary]
    ) -> dict[tuple[str, str], float]:
        """The pairs of blocks that are linked. A pair is scored again only if a summary or the scorer differs."""
        same = {block for block, summary in summaries.items() if self._summaries.get(block) == summary}
        known = self._chances if scorer is self._scorer else {}
        chances = {pair: known[pair] for pair in pairs & known.keys() if same.issuperset(pair)}
        unscored = sorted(pairs - chances.keys())
        chances |= dict.fromkeys(unscored, 0.0)
        chances |= {(one, other): chance for one, other, chance in Linker(scorer, summaries.__getitem__)(unscored)}
        self._scorer, self._summaries, self._chances = scorer, dict(summaries), chances
        return {pair: chance for pair, chance in chances.items() if chance}
