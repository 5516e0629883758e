"""Train the categorizer on the catalog and the offers, and learn the merchants' feed categories."""

import heapq
import random
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray
from scipy.sparse import csc_matrix, csr_matrix, vstack

from prodsynth.learning.history import OFFERS_PER_BATCH
from prodsynth.records import CatalogProduct, Offer, Pair
from prodsynth.synthesis.categories.categorize import Categorizer, CategoryModel, Shares
from prodsynth.synthesis.categories.features import Vocabulary, features_of
from prodsynth.text.terms import pairs_of, plain
from prodsynth.work.spread import Spread, batches, in_turn

MAX_TEXTS = 100_000  # in all, shared equally among the categories
MAX_CATEGORY_TEXTS = 1_000
MAX_UNMATCHED = 20_000  # offers tried as further texts
SURE_FIT = 1.0
SURE_LEAD = 0.5
NAME_WEIGHT = 0.15  # of a category's name as a text: "Coffee makers" says little about any title with "coffee"
DECOYS = 300
TEXTS_PER_BATCH = 5_000
MAX_FEATURES = 200_000
MAX_RIVALS = 2_000  # other categories' texts that one round of training takes on
MIN_RIVALS = 250
MAX_ALL_RIVALS = 300_000  # shared equally among the categories
RIVAL_FEATURES = 1_000  # the weightiest, by which rivals are found
MAX_WEIGHTS = 2_000_000  # in all, shared equally among the categories
MIN_WEIGHT = 0.005
MAX_VOTES = 200_000  # in all, shared equally among the feed categories
MAX_FEED_CATEGORY_VOTES = 100
MIN_SHARE = 0.05

Text = tuple[str, tuple[Pair, ...]]  # a title and its pairs
History = Sequence[tuple[Offer, CatalogProduct]]


def learn_categories(
    catalog: Sequence[CatalogProduct], history: History, offers: Sequence[Offer] = (), spread: Spread = in_turn
) -> CategoryModel:
    """`offers` are all the offers, matched or not."""
    texts = _texts(catalog, history)
    model = _train(texts, spread)
    feed_categories = _learn_feed_categories(Categorizer(model), history, offers, spread)
    if len(texts) > 1:  # a catalog's only category has no rival to be told from, and would only learn to let more in
        sure = _sure_texts(Categorizer(replace(model, feed_categories=feed_categories)), texts, history, offers, spread)
        if sure:
            model = _train({category: [*sure.get(category, ()), *known] for category, known in texts.items()}, spread)
    return replace(model, feed_categories=feed_categories)


def _texts(catalog: Sequence[CatalogProduct], history: History) -> dict[str, list[Text]]:
    """For each category, a sample of its products and matched offers, and last its name."""
    members: dict[str, list[CatalogProduct | Offer]] = defaultdict(list)
    for product in catalog:
        members[product.category].append(product)
    for offer, product in history:
        members[product.category].append(offer)
    texts = {}
    for category in sorted(members):
        sample = heapq.nsmallest(_text_limit(len(members)), members[category], key=_draw)
        texts[category] = [*sorted({_text(member) for member in sample}), (category, ())]
    return texts


def _text_limit(categories: int) -> int:
    return min(MAX_CATEGORY_TEXTS, MAX_TEXTS // categories + 1)


def _sure_texts(
    categorize: Categorizer, texts: dict[str, list[Text]], history: History, offers: Iterable[Offer], spread: Spread
) -> dict[str, list[Text]]:
    """Unmatched offers that are placed beyond doubt, for the categories with room for more texts.

    One merchant's descriptive title then teaches the code that is all another merchant's title says.
    """
    matched = {offer.ref for offer, _ in history}
    sure: dict[str, set[Text]] = defaultdict(set)
    tried = heapq.nsmallest(MAX_UNMATCHED, (offer for offer in offers if offer.ref not in matched), key=_draw)
    fits = spread(lambda batch: list(map(categorize.best_fit, batch)), batches(tried, OFFERS_PER_BATCH))
    for offer, (category, fit, lead) in zip(tried, chain.from_iterable(fits), strict=True):
        undisputed = categorize.named(offer.category or "") in (None, category)
        has_room = len(texts[category]) + len(sure.get(category, ())) <= _text_limit(len(texts))
        if fit >= SURE_FIT and lead >= SURE_LEAD and undisputed and has_room:
            sure[category].add(_text(offer))
    return {category: sorted(found) for category, found in sure.items()}


def _draw(member: CatalogProduct | Offer) -> tuple[int, str]:
    """A place in a shuffle that is the same in any order of arrival."""
    name = f"{member.merchant}\n{member.id}" if isinstance(member, Offer) else member.id
    return zlib.crc32(name.encode()), name


def _text(member: CatalogProduct | Offer) -> Text:
    pairs = tuple(sorted(pairs_of(member) if isinstance(member, Offer) else member.attributes.items()))
    if not plain(member.title):
        return " ".join(value for _, value in pairs), pairs
    # Attribute names alone often give a product's category away, while many offers come without them.
    return member.title, pairs if zlib.crc32(member.title.encode()) % 2 else ()


def _train(texts: dict[str, list[Text]], spread: Spread) -> CategoryModel:
    rows = [text for members in texts.values() for text in members]
    decoys = _decoys([title for title, _ in rows])
    labels = np.repeat(np.arange(len(texts) + 1), [*map(len, texts.values()), len(decoys)])
    counts: Counter[str] = Counter()
    for some in spread(_count_features, batches(rows, TEXTS_PER_BATCH)):
        counts.update(some)
    features = tuple(sorted(heapq.nsmallest(MAX_FEATURES, counts, key=lambda feature: (-counts[feature], feature))))
    idf = (1 + np.log((1 + len(rows)) / np.array([1 + counts[feature] for feature in features]))).astype("<f4")
    if features:
        vocabulary = Vocabulary(features, idf)
        parts = spread(
            lambda batch: _vectors(batch, vocabulary, len(features)), batches(rows + decoys, TEXTS_PER_BATCH)
        )
        weights = _weights(vstack(list(parts), format="csr"), labels, len(texts), spread)
    else:
        weights = csr_matrix((0, len(texts)))
    return CategoryModel(
        categories=tuple(texts),
        features=features,
        idf=idf.tobytes(),
        row_starts=weights.indptr.astype("<i4").tobytes(),
        columns=weights.indices.astype("<u2").tobytes(),
        weights=weights.data.astype("<f2").tobytes(),
    )


def _count_features(texts: Sequence[Text]) -> Counter[str]:
    return Counter(chain.from_iterable(features_of(*text) for text in texts))


def _decoys(titles: Sequence[str]) -> list[Text]:
    """Titles with their letters and digits drawn at random: examples of what belongs to no category.

    Without them, a catalog with few categories would take any title with a number in it for one of its own.
    """
    draw = random.Random(0)
    sample = draw.choices(titles, k=DECOYS)
    letters = [character for title in sample for character in title if character.isalpha()]

    def redraw(character: str) -> str:
        return draw.choice(letters if character.isalpha() else "0123456789") if character.isalnum() else character

    return [("".join(map(redraw, title)), ()) for title in sample]


def _vectors(texts: Sequence[Text], vocabulary: Vocabulary, width: int) -> csr_matrix:
    columns, values = zip(*(vocabulary.vector(features_of(*text)) for text in texts), strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    return csr_matrix((np.concatenate(values), np.concatenate(columns), starts), (len(texts), width))


def _weights(vectors: csr_matrix, labels: NDArray[np.intp], categories: int, spread: Spread) -> csr_matrix:
    """A row for each feature and a column for each category."""
    by_feature = vectors.astype(np.float32).tocsc()
    rivals = min(MAX_RIVALS, max(MIN_RIVALS, MAX_ALL_RIVALS // categories))

    def learn(label: int) -> csr_matrix:
        return _largest(_separate(vectors, by_feature, labels == label, rivals), MAX_WEIGHTS // categories)

    # The first is learned here, so that scikit-learn is imported once and not by every worker.
    return vstack([learn(0), *spread(learn, range(1, categories))]).T.tocsr()


def _separate(
    vectors: csr_matrix, by_feature: csc_matrix, inside: NDArray[np.bool_], rivals: int
) -> NDArray[np.float64]:
    """One category's weights. Most other texts lie far from its margin, so it trains on the closest only."""
    if (~inside).sum() <= 2 * rivals:
        return _fit(vectors, inside)
    chosen = inside.copy()
    weights = np.asarray(vectors[inside].sum(axis=0)).ravel()
    for _ in range(2):
        telling = _weightiest(weights, RIVAL_FEATURES)
        closeness = np.where(chosen, -np.inf, by_feature[:, telling] @ weights[telling].astype(np.float32))
        chosen[_highest(closeness, rivals)] = True
        weights = _fit(vectors[chosen], inside[chosen])
    return weights


def _fit(vectors: csr_matrix, inside: NDArray[np.bool_]) -> NDArray[np.float64]:
    """A linear SVM with the empty text as a weighty counter-example.

    That pins the intercept at -1, so weights mean the same for every category, and a catalog's only
    category still has something to be told from.
    """
    from sklearn.svm import LinearSVC  # takes over a second, which other work can overlap

    svm = LinearSVC(C=2.0, dual=True, tol=0.05, random_state=0)
    empty = csr_matrix((1, vectors.shape[1]))
    importance = np.append(np.ones(len(inside)), 1000)
    importance[np.flatnonzero(inside)[-1]] = NAME_WEIGHT  # a category's last text is its name
    svm.fit(vstack([vectors, empty]), np.append(inside, False), sample_weight=importance)
    return np.asarray(svm.coef_[0])


def _highest(scores: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    """Their places, in order. Among equals the first win."""
    least = np.partition(scores, -count)[-count] if len(scores) > count else -np.inf
    places = np.flatnonzero(scores >= least)
    return np.sort(places[np.argsort(-scores[places], kind="stable")[:count]])


def _weightiest(weights: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    columns = np.flatnonzero(np.abs(weights) >= MIN_WEIGHT)
    return columns[_highest(np.abs(weights[columns]), count)]


def _largest(weights: NDArray[np.float64], count: int) -> csr_matrix:
    columns = _weightiest(weights, count)
    return csr_matrix((weights[columns], columns, [0, len(columns)]), (1, len(weights)))


def _learn_feed_categories(
    categorize: Categorizer, history: History, offers: Iterable[Offer], spread: Spread
) -> dict[str, dict[str, Shares]]:
    """Each offer of a feed category votes: a matched one for its product's category, any other for its best fit."""
    matched = {offer.ref: product.category for offer, product in history}
    members: dict[tuple[str, str], list[Offer]] = defaultdict(list)
    for offer in offers:
        if not categorize.named(offer.category or ""):
            members[offer.merchant, plain(offer.category or "")].append(offer)
    limit = min(MAX_FEED_CATEGORY_VOTES, MAX_VOTES // max(len(members), 1))

    def poll(place: tuple[str, str]) -> Shares:
        voters = heapq.nsmallest(limit, members[place], key=_draw)
        votes = Counter(filter(None, (matched.get(offer.ref) or categorize(offer) for offer in voters)))
        # Two abstentions keep a tiny feed category from being sure of itself.
        shares = {category: round(votes[category] / (len(voters) + 2), 3) for category in sorted(votes)}
        return {category: share for category, share in shares.items() if share >= MIN_SHARE}

    feed_categories: dict[str, dict[str, Shares]] = {}
    places = sorted(members)
    polls = chain.from_iterable(spread(lambda batch: list(map(poll, batch)), batches(places, 50)))
    for (merchant, feed_category), shares in zip(places, polls, strict=True):
        if shares:
            feed_categories.setdefault(merchant, {})[feed_category] = shares
    return feed_categories
