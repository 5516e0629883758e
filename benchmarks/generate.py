"""Write a seeded case with the shape of the paper's data (Nguyen et al. 2011, section 5.1), and its truth.

Merchants, categories and groups (a merchant in a category) grow in step with the offers. truth.jsonl.gz has a line for
each product, with its offers, and for each group, with the meaning of its attribute names.
"""

import argparse
import csv
import gzip
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from random import Random

import msgspec
from invented import Category, Dialect, Item, word

OFFERS, MERCHANTS, CATEGORIES, CANDIDATES = 856_781, 1_143, 498, 414_476  # the paper's
GROUPS_A_MERCHANT = 1.7  # the paper gives no figure; this one yields about its number of candidates
IN_CATALOG, MATCHED = 0.25, 0.6  # the share of products in the catalog, and of their offers in matches.csv
LARGEST_CLUSTER = 500


@dataclass(frozen=True)
class Plan:
    offers: int
    merchants: list[tuple[str, float]]  # each with its weight in the category


def skewed(count: int) -> list[float]:
    """Zipf weights, with a flattened head so that the largest share is much the same at any scale."""
    return [1 / (rank + count / 50) for rank in range(1, count + 1)]


def plan_categories(offers: int, rng: Random) -> list[Plan]:
    merchants = [f"{word(rng)}{number}.example" for number in range(max(4, round(MERCHANTS * offers / OFFERS)))]
    merchant_weights = dict(zip(merchants, skewed(len(merchants)), strict=True))
    weights = skewed(max(2, round(CATEGORIES * offers / OFFERS)))
    # Every merchant has a category and every category two merchants; the rest goes to the large ones.
    slots = merchants + rng.choices(
        merchants, list(merchant_weights.values()), k=round(len(merchants) * (GROUPS_A_MERCHANT - 1))
    )
    rng.shuffle(slots)
    sold = [*range(len(weights))] * 2 + rng.choices(range(len(weights)), weights, k=len(slots))
    sellers: list[dict[str, float]] = [{} for _ in weights]
    for merchant, product in zip(slots, sold, strict=False):
        sellers[product][merchant] = merchant_weights[merchant]
    total = sum(weights)
    ends = [round(offers * weight / total) for weight in accumulate(weights)]
    return [
        Plan(end - start, list(selling.items())) for start, end, selling in zip([0, *ends], ends, sellers, strict=False)
    ]


def cluster_sizes(offers: int, rng: Random) -> Iterator[int]:
    """Pareto sizes with a mean near the paper's three offers a product."""
    while offers:
        size = min(offers, LARGEST_CLUSTER, int(rng.paretovariate(1.3)))
        offers -= size
        yield size


def generate(out: Path, offers: int, seed: int, *, codes: bool = True) -> Counter[str]:
    """Write the case, one product at a time, and count what it holds."""
    rng, counts, merchants = Random(seed), Counter[str](), set()
    out.mkdir(parents=True, exist_ok=True)
    with (
        (out / "catalog.jsonl").open("wb") as catalog,
        (out / "matches.csv").open("w", newline="", encoding="utf-8") as matches_file,
        gzip.open(out / "offers.jsonl.gz", "wb", compresslevel=1) as feed,
        gzip.open(out / "truth.jsonl.gz", "wb", compresslevel=1) as truth,
    ):
        matches = csv.writer(matches_file)
        matches.writerow(("merchant", "offer_id", "product_id"))
        for number, plan in enumerate(plan_categories(offers, rng)):
            category = Category(number, rng, codes=codes)
            dialects = [Dialect(merchant, category, rng) for merchant, _ in plan.merchants]
            shares = list(accumulate(weight for _, weight in plan.merchants))
            matched = set()
            for size in cluster_sizes(plan.offers, rng):
                counts["products"] += 1
                item, known, refs = category.item(counts["products"], rng), rng.random() < IN_CATALOG, []
                if known:
                    catalog.write(_line(item))
                    counts["catalog products"] += 1
                for dialect in rng.choices(dialects, cum_weights=shares, k=size):
                    counts["offers"] += 1
                    offer = dialect.offer(str(counts["offers"]), item, rng)
                    feed.write(_line(offer))
                    refs.append((offer.merchant, offer.id))
                    merchants.add(offer.merchant)
                    counts["pairs"] += len(offer.attributes)
                    if known and rng.random() < MATCHED:
                        matches.writerow((offer.merchant, offer.id, item.id))
                        counts["matches"] += 1
                        matched.add(dialect)
                truth.write(_line(TrueProduct(item, known, refs)))
            for dialect in dialects:
                truth.write(_line(TrueGroup(dialect.merchant, category.name, dialect.meanings)))
            counts.update(categories=1, groups=len(dialects))
            counts["candidates"] += sum(dialect.width * len(category.schema) for dialect in matched)
    counts["merchants"] = len(merchants)
    return counts


class TrueProduct(msgspec.Struct, tag="product"):
    item: Item
    in_catalog: bool
    offers: list[tuple[str, str]]


class TrueGroup(msgspec.Struct, tag="group"):
    merchant: str
    category: str
    meanings: dict[str, str]  # the merchant's name: the catalog's


def read_truth(case: Path) -> Iterator[TrueProduct | TrueGroup]:
    decoder = msgspec.json.Decoder(TrueProduct | TrueGroup)
    with gzip.open(case / "truth.jsonl.gz") as lines:
        yield from map(decoder.decode, lines)


def _line(record: object) -> bytes:
    return msgspec.json.encode(record) + b"\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--offers", type=int, default=OFFERS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--without-codes", action="store_true", help="name products by words: no part number, no GTIN")
    arguments = parser.parse_args()
    counted = generate(arguments.out, arguments.offers, arguments.seed, codes=not arguments.without_codes)
    print(", ".join(f"{count:,} {name}" for name, count in counted.items()))
    print(f"The paper has {CANDIDATES:,} candidates for {OFFERS:,} offers.")
