"""The title of a product whose category has no pattern: a name, taken whole from one offer."""

import re
from collections.abc import Sequence

from prodsynth.records import ReconciledOffer
from prodsynth.synthesis.readiness.title_words import MAX_WITNESSES, Source, Word
from prodsynth.text.terms import plain

KEPT = 0.35  # the probability from which a word is kept; cutting a name short does more harm than a word too many
_SMALL_WORD = 3  # letters
_LONE_MARK = re.compile(r"(\S+) ([&/+–—-])(?= (\S+))")


def name_in(scored: Sequence[tuple[Source, list[float]]], offers: Sequence[ReconciledOffer]) -> str:
    """The likeliest unbroken run of words in any title."""
    best: tuple[float, Sequence[Word]] = (0.0, scored[0][0].words if scored else ())
    for source, chances in scored:
        gain, start = 0.0, 0
        for end, chance in enumerate(chances):
            gain, start = (gain, start) if gain > 0 else (0.0, end)
            gain += chance - KEPT
            if gain > best[0] and not _needs_the_next(source.words, end):
                best = gain, source.words[start : end + 1]
    titles = (offer.clean_title or offer.title for offer in offers[:MAX_WITNESSES])
    marks = {(plain(one), plain(other)): mark for title in titles for one, mark, other in _LONE_MARK.findall(title)}
    pieces: list[str] = []
    last = ""
    for word in best[1]:
        pieces += filter(None, (marks.get((last, word.key)), word.text))
        last = word.key
    return " ".join(pieces)


def _needs_the_next(words: Sequence[Word], at: int) -> bool:
    """A small word that opens a subtitle, or that stands between capitalised ones."""
    text = words[at].text
    if not 0 < at < len(words) - 1 or len(text) > _SMALL_WORD or not text.isalpha():
        return False
    before, after = words[at - 1].text, words[at + 1].text
    return after[0].isalnum() and (before.endswith(":") or (text.islower() and before.istitle() and after.istitle()))
