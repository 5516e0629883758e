"""Print the seconds that Valentine's COMA takes to match each merchant's offers in a case with the catalog.

Valentine's pins conflict with ours, so this runs in an environment of its own and imports nothing of prodsynth.
"""

import gzip
import json
import sys
import time
from collections import defaultdict
from pathlib import Path

import pandas as pd
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS
from valentine import valentine_match
from valentine.algorithms import Coma
from valentine.algorithms.coma.similarity import tfidf

tfidf._english_stopwords = lambda: ENGLISH_STOP_WORDS  # or it downloads NLTK's


def main(case: Path) -> None:
    products, offers = defaultdict(list), defaultdict(list)
    with (case / "catalog.jsonl").open("rb") as catalog, gzip.open(case / "offers.jsonl.gz") as feed:
        for product in map(json.loads, catalog):
            products[product["category"]].append(product["attributes"])
        for offer in map(json.loads, feed):
            pairs = offer["attributes"].items()
            row = {name: ", ".join(value) if isinstance(value, list) else value for name, value in pairs}
            offers[offer["merchant"], offer["category"]].append(row)
    tables = [(pd.DataFrame(rows), pd.DataFrame(products[category])) for (_, category), rows in offers.items()]
    start = time.perf_counter()
    found = sum(len(valentine_match(pair, Coma(use_instances=True))) for pair in tables)
    if not found:
        sys.exit("COMA found no correspondence")
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
