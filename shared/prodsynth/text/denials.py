"""Words that deny what stands beside them."""

import re

NEGATIONS = frozenset(
    {"no", "not", "non", "without", "ohne", "nicht", "kein", "keine", "senza", "sans", "pas", "sin", "sem", "zonder"}
    | {"geen", "niet", "bez", "nie", "без", "не", "ללא"}
)
# "Faux leather" and "leather look" are no leather.
DENY_NEXT = NEGATIONS | {"faux", "fake", "imitation", "artificial", "synthetic", "vegan", "simili", "finta", "kunst"}
DENY_LAST = frozenset({"free", "frei", "vrij", "look", "effect", "like", "style", "optik", "imitat", "imitation"})
_FREE_OF = re.compile(r"\b(?:free (?:from|of)|frei von|libre de|vrij van)\b|\w[ -]?(?:free|frei|vrij)\b")
_RESERVED = re.compile(r"\b(?:only|nur|solo|uniquement|optional|optioneel|opzionale|separately)\b")


def is_free_of(text: str) -> bool:
    """Such as "sugar-free". The text is in lower case."""
    return bool(_FREE_OF.search(text))


def has_reservation(text: str) -> bool:
    """Such as "hand wash only", which says neither yes nor no. The text is in lower case."""
    return bool(_RESERVED.search(text)) or not NEGATIONS.isdisjoint(text.split())
