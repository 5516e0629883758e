"""Write a code as the catalog writes its own. Shops often drop a code's capitals and punctuation."""

from functools import lru_cache
from itertools import pairwise

from prodsynth.synthesis.values.forms import Form
from prodsynth.text.words import JOINERS, MAX_CHARACTERS, words_of


def gaps_in(code: str) -> list[tuple[str, str, str]]:
    """Each gap between two words, after the keys of `Form.marks` that apply to it."""
    words = words_of(code)
    return [
        (f"{one}>", f"<{other}", gap)
        for (one, other), gap in zip(pairwise(words.folded), words.gaps[1:-1], strict=True)
    ]


def as_in_catalog(code: str, form: Form) -> str:
    if form.marks and " " in code and len(code) < MAX_CHARACTERS and (words := words_of(code)).folded:
        written = words.gaps[0] + words.written[0]
        for (after, before, gap), word in zip(gaps_in(code), words.written[1:], strict=True):
            written += (form.marks.get(after) or form.marks.get(before) or gap if gap == " " else gap) + word
        code = written + words.gaps[-1]
    return code.upper() if form.capitals else code


@lru_cache(maxsize=1 << 12)
def marks_in(code: str) -> int:
    return sum(gap in JOINERS for _, _, gap in gaps_in(code))
