"""A later run into a workspace keeps the model, while what it was learned from is as good as unchanged."""

import zlib
from array import array
from collections import Counter
from collections.abc import Callable, Iterable
from importlib.metadata import version

import msgspec
from msgspec.structs import replace

from prodsynth.local.workspace.memo import FORMAT, Memo, digest
from prodsynth.records import Correspondence, Offer, Record
from prodsynth.settings import Settings
from prodsynth.synthesis.model import Model

MAX_CHANGED_SHARE = 0.05
MIN_OFFERS_OF_COLUMN = 3  # fewer teach nothing
REUSED = (
    "Reused the model, as the catalog, matches and verdicts are unchanged and few offers differ; --relearn learns anew."
)

Learned = tuple[Model, list[Correspondence], list[str]]


class Census(Record, frozen=True):
    """Hashes, as arrays of 32 bits."""

    offers: bytes  # without their prices and links, which change all the time
    columns: bytes  # of each merchant's attribute names
    usual_columns: bytes = b""  # of those that could teach something, and of the merchants

    def is_much_like(self, then: "Census") -> bool:
        now, earlier = set(array("I", self.offers)), set(array("I", then.offers))
        changed = max(len(now - earlier), len(earlier - now))
        has_new_column = not set(array("I", self.usual_columns)) <= set(array("I", then.columns))
        return changed <= MAX_CHANGED_SHARE * len(earlier) and not has_new_column


class _Kept(Record, frozen=True):
    census: Census
    learned: msgspec.Raw


def reuse_or_learn(
    memo: Memo, basis: object, offers: Iterable[Offer], settings: Settings, learn: Callable[[], Learned]
) -> tuple[Learned, list[str]]:
    """`basis` is all that must be exactly as it was. The list has a note, if the model is the earlier one."""
    key = digest("model", FORMAT, version("prodsynth"), basis, settings.matcher, settings.key_attributes)
    census = _census(offers)
    with memo.recalling() as recall:
        stored = recall(key)
    if stored and (kept := _opened(stored, census)):
        memo.keep([(key, stored)])
        model, correspondences, warnings = kept
        strictness = {"min_confidence": settings.min_confidence, "min_readiness": settings.min_readiness}
        return (replace(model, settings=replace(model.settings, **strictness)), correspondences, warnings), [REUSED]
    memo.forget()
    learned = learn()
    memo.keep([(key, msgspec.msgpack.encode(_Kept(census, msgspec.Raw(msgspec.msgpack.encode(learned)))))])
    return learned, []


def _opened(stored: bytes, now: Census) -> Learned | None:
    try:
        kept = msgspec.msgpack.decode(stored, type=_Kept)
        return msgspec.msgpack.decode(kept.learned, type=Learned) if now.is_much_like(kept.census) else None
    except msgspec.DecodeError:
        return None


def _census(offers: Iterable[Offer]) -> Census:
    hashes, columns = array("I"), Counter[tuple[str, str | None]]()
    for offer in offers:
        hashes.append(_hash((offer.ref, offer.title, offer.category, offer.attributes)))
        columns.update((offer.merchant, name) for name, _ in offer.attributes)
        columns[offer.merchant, None] = MIN_OFFERS_OF_COLUMN
    usual = (column for column, count in columns.items() if count >= MIN_OFFERS_OF_COLUMN)
    return Census(hashes.tobytes(), *(array("I", map(_hash, some)).tobytes() for some in (columns, usual)))


def _hash(value: object) -> int:
    return zlib.crc32(msgspec.msgpack.encode(value))
