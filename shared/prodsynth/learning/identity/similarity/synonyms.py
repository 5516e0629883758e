"""Learn which of the merchants' words mean the same: translations, abbreviations and other spellings."""

from collections import Counter, defaultdict
from collections.abc import Iterable

MIN_PRODUCTS = 4
MIN_SHARE = 0.8  # of a word's products that have its synonym too
MIN_SHARE_BACK = 0.6  # of the synonym's products that have the word, where its merchants sell them
MAX_CHANCE = 0.5  # that any product has the synonym
MAX_TOGETHER = 0.2  # share of the word's titles that have both

Title = tuple[str, str, frozenset[str]]  # a product, a merchant and the tokens


def learn_synonyms(titles: Iterable[Title]) -> dict[str, str]:
    """A word -> a commoner one that other merchants use for the same products, and in its place."""
    products: dict[str, set[str]] = defaultdict(set)  # by word
    words: dict[str, set[str]] = defaultdict(set)  # by product
    uses: dict[str, list[Title]] = defaultdict(list)
    sold: dict[str, set[str]] = defaultdict(set)  # by merchant
    for title in set(titles):
        product, merchant, tokens = title
        sold[merchant].add(product)
        for word in filter(str.isalpha, tokens):
            products[word].add(product)
            words[product].add(word)
            uses[word].append(title)
    synonyms = {}
    for word, own in products.items():
        if len(own) < MIN_PRODUCTS:
            continue
        beside = Counter(other for product in own for other in words[product])
        together = Counter(other for _, _, tokens in uses[word] for other in tokens)
        reach = set().union(*(sold[merchant] for merchant in {merchant for _, merchant, _ in uses[word]}))
        fits = [
            (count / len(products[other] & reach) * count / len(own), len(products[other]), other)
            for other, count in beside.items()
            if count >= MIN_SHARE * len(own)
            and count >= MIN_SHARE_BACK * len(products[other] & reach)
            and (len(own), word) < (len(products[other]), other)
            and len(products[other]) <= MAX_CHANCE * len(words)
            and together[other] <= MAX_TOGETHER * len(uses[word])
        ]
        if fits:
            synonyms[word] = max(fits)[2]

    def commonest(word: str) -> str:
        return commonest(synonyms[word]) if word in synonyms else word

    return {word: commonest(word) for word in sorted(synonyms)}
