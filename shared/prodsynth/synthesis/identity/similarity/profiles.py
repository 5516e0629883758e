"""Reduce an offer or a catalog product to its profile, and choose the keys by which its like are found."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import NamedTuple

from prodsynth.records import SIGNAL, Offer, Profile, ReconciledOffer
from prodsynth.synthesis.identity.identify import Identity
from prodsynth.synthesis.identity.similarity.vocabulary import Vocabulary
from prodsynth.text.terms import pairs_of
from prodsynth.text.tokens import tokens_of

MAX_DETAILS = 12
MAX_DETAIL_CHARACTERS = 50  # of a value; a longer one is prose
MAX_VALUE_TOKENS = 8
BLOCKING_WORDS = 5
MAX_COUNT_ALONE = 30  # a word that more texts have is a blocking key only beside another


class Read(NamedTuple):
    """An offer in the catalog's terms, before it is matched."""

    sent: Offer
    listed: ReconciledOffer  # without keys
    identity: Identity


def profile_of(read: Read, vocabulary: Vocabulary) -> Profile:
    offer, identity, category = read.listed, read.identity, read.listed.category or ""
    return Profile(
        category=category,
        title=title_of(offer.clean_title or offer.title, vocabulary),
        merchant=offer.merchant,
        brand=identity.brand,
        codes=identity.codes,
        pieces=identity.pieces,
        accessory=identity.accessory,
        lot=identity.lot,
        price=min(max(float(offer.price or 0), 0), 1e15),
        values=values_of(
            {claim.attribute: claim.value for claim in offer.claims if claim.conversion != SIGNAL},
            vocabulary.attributes.get(category, ()),
        ),
        details=details_of((value for _, value in pairs_of(read.sent)), vocabulary),
    )


def title_of(title: str, vocabulary: Vocabulary) -> str:
    return " ".join(vocabulary.synonyms.get(token, token) for token in tokens_of(title) if not _may_be_gtin(token))


def values_of(values: Mapping[str, str], wanted: Iterable[str]) -> dict[str, str]:
    tokens = ((name, tokens_of(values[name])) for name in wanted if name in values)
    return {name: " ".join(found[:MAX_VALUE_TOKENS]) for name, found in tokens if found}


def detail_tokens(values: Iterable[str]) -> set[str]:
    short = (value for value in values if len(value) <= MAX_DETAIL_CHARACTERS)
    return {token for value in short for token in tokens_of(value) if not _may_be_gtin(token)}


def details_of(values: Iterable[str], vocabulary: Vocabulary) -> str:
    return " ".join(_rarest(detail_tokens(values), vocabulary)[:MAX_DETAILS])


def blocking_keys(profile: Profile, vocabulary: Vocabulary) -> tuple[str, ...]:
    """Its codes, and its title's rarest words: a rare one alone, and commoner ones in pairs."""
    words = _rarest(set(profile.title.split()), vocabulary)
    # A word that training saw once at most is often one shop's own, so it takes no other word's place.
    unseen = [word for word in words if vocabulary.count(word) == 1]
    words = unseen[:2] + words[len(unseen) : len(unseen) + BLOCKING_WORDS]
    alone = [word for word in words if vocabulary.count(word) <= MAX_COUNT_ALONE]
    common = sorted(words[len(alone) :])
    pairs = [" ".join(pair) for pair in combinations(common, 2)] or common
    return tuple(dict.fromkeys((*profile.codes, *alone, *pairs)))


def _rarest(tokens: Iterable[str], vocabulary: Vocabulary) -> list[str]:
    count = vocabulary.counts.get
    return [token for _, _, token in sorted([(count(token, 1), -len(token), token) for token in tokens])]


def _may_be_gtin(token: str) -> bool:
    return len(token) >= 10 and token[:-1].isdigit()
