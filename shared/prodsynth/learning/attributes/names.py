"""How alike two attribute names are."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from rapidfuzz.distance import Indel, Prefix
from rapidfuzz.process import cdist

from prodsynth.synthesis.classifier import Floats
from prodsynth.text.terms import fold, plain

_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_WORD = re.compile(r"[^\W_]+")
_ACCENT = re.compile("[\u0300-\u036f]")


@lru_cache(maxsize=1 << 16)
def words_of(name: str) -> tuple[str, ...]:
    text = _ACCENT.sub("", unicodedata.normalize("NFKD", fold(_CAMEL.sub(" ", name[:200]))))
    return tuple(dict.fromkeys(_WORD.findall(text)))[:12] or ("",)


def name_similarity(names: Sequence[str], targets: Sequence[str], schema: Sequence[str]) -> Floats:
    """From 0 to 1, for each name (rows) and target. A word counts less the more of the schema's names have it."""
    ours, theirs = (sorted({word for name in side for word in words_of(name)}) for side in (names, targets))
    alike = _word_similarity(ours, theirs)
    uses = Counter(word for attribute in schema for word in words_of(attribute))
    name_covered = _coverage(names, ours, targets, theirs, alike, uses)
    target_covered = _coverage(targets, theirs, names, ours, alike.T, uses).T
    whole = cdist(list(map(plain, names)), list(map(plain, targets)), scorer=Indel.normalized_similarity)
    return np.asarray(np.maximum((name_covered + target_covered) / 2, np.where(whole >= 0.92, whole, 0)))


def _word_similarity(ours: Sequence[str], theirs: Sequence[str]) -> Floats:
    """Spelling variants, cognates, abbreviations and parts of compound words all count."""
    edits = cdist(ours, theirs, scorer=Indel.normalized_similarity, score_cutoff=0.7).astype(float)
    prefix = cdist(ours, theirs, scorer=Prefix.similarity)
    shorter = np.minimum.outer([len(word) for word in ours], [len(word) for word in theirs])
    alike = np.where((edits == 1) | (shorter >= 5) | (prefix >= 4), edits, 0)
    alike = np.maximum(alike, 0.85 * ((prefix >= 3) & (prefix == shorter) | (prefix >= 6)))
    left, right = np.array(ours)[:, None], np.array(theirs)[None, :]
    return np.asarray(
        np.maximum(alike, 0.7 * (shorter >= 4) * (np.char.endswith(left, right) | np.char.endswith(right, left)))
    )


def _coverage(
    names: Sequence[str],
    ours: Sequence[str],
    targets: Sequence[str],
    theirs: Sequence[str],
    alike: Floats,
    uses: Counter[str],
) -> Floats:
    """The weighted share of each name's words that each target has."""
    rows, columns = ({word: place for place, word in enumerate(side)} for side in (ours, theirs))
    in_target = np.stack([alike[:, [columns[word] for word in words_of(target)]].max(axis=1) for target in targets], 1)
    weights = np.array([min(len(word) + 0.1, 3) / math.sqrt(max(uses[word], 1)) for word in ours])
    words = [rows[word] for name in names for word in words_of(name)]
    starts = np.cumsum([0] + [len(words_of(name)) for name in names])[:-1]
    found = np.add.reduceat(in_target[words] * weights[words, None], starts)
    return np.asarray(found / np.add.reduceat(weights[words], starts)[:, None])
