"""Take a shop's standing words out of its titles."""

import re
from functools import lru_cache

from prodsynth.records import Record
from prodsynth.text.quantities import repair

_PRICE = re.compile(r"(?:[$€£¥₹]|rs\.?)[\d.,]+|[\d.,]+[$€£¥₹]")
_DANGLING = " |:,;-–—/"


class Boilerplate(Record, frozen=True):
    """The runs of words that many of one merchant's titles start or end with, longest first."""

    openings: tuple[tuple[str, ...], ...] = ()
    endings: tuple[tuple[str, ...], ...] = ()


def title_words(title: str) -> tuple[str, ...]:
    """The title's words as they are compared: without case, and with every price alike."""
    return tuple(_PRICE.sub("$", title.lower()).split())


@lru_cache(maxsize=2)  # asked for twice for each offer
def clean_title(title: str, boilerplate: Boilerplate | None) -> str:
    title = repair(title)
    written = title.split()
    if boilerplate is None:
        return " ".join(written)
    words = title_words(title)
    start = next((len(run) for run in boilerplate.openings if words[: len(run)] == run), 0)
    end = next((len(run) for run in boilerplate.endings if words[-len(run) :] == run), 0)
    return " ".join(written[start : len(written) - end]).strip(_DANGLING) or " ".join(written)
