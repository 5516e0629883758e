"""Cluster a case's catalog rows and offers with Splink, and write the clusters at each threshold as JSON.

Splink is no dependency of ours, so this runs in an environment of its own and imports nothing of prodsynth.
Training m by EM did slightly worse than training it on the labels, and connected components did far worse than single
best links. Those rely on a shop listing a product once, which holds in these cases.
"""

import argparse
import csv
import gzip
import json
import math
import re
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import pyarrow as pa
from splink import DuckDBAPI, Linker, SettingsCreator, block_on
from splink import comparison_level_library as levels
from splink import comparison_library as comparisons

Row = dict[str, Any]

CATALOG = "catalog"
RANDOM_PAIRS = 1e6
RECALL_OF_LABELS = 0.3  # half of the offers have a GTIN, so a little over a quarter of the true pairs have two
STEM = 4  # letters kept of a word, which lets a word that a shop has cut short meet the whole one
RARE_TOKENS = 3
MAX_BLOCK = 60
WEIGHTS = 256  # a token is the number `id * WEIGHTS + weight`, so that SQL can weigh an intersection with no join


class Column(NamedTuple):
    names: tuple[str, ...]  # in the catalog and at the merchants
    clean: Callable[[str], object]


class Setup(NamedTuple):
    columns: dict[str, Column]
    comparisons: list[Any]
    blocking: list[Any]


def words(text: str) -> list[str]:
    return re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", re.sub("['\"’׳״]", "", text.casefold()))


def plain(text: str) -> str:
    return " ".join(words(text))


def gtin(text: str) -> str:
    if len(text) != 10:
        return text.zfill(14)
    body = "978" + text[:9]  # an ISBN-10
    return f"0{body}{-sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(body)) % 10}"


def number(text: str) -> float | None:
    found = re.match(r"\d+(\.\d+)?", text)
    return float(found[0]) if found else None


def quantity(text: str) -> float | None:
    """The stated units are often wrong, so 1.5 and 1500 count as one quantity."""
    amount = number(text)
    return amount and round(amount * 1000 if amount < 10 else amount)


def date(text: str) -> str | None:
    found = re.fullmatch(r"(\d+)/(\d+)/\d*(\d\d)", text)
    return found and f"{found[3]}-{found[1]:0>2}-{found[2]:0>2}"


def surname(text: str) -> str:
    return "".join(words(re.split(r"[,/]| and ", text)[0])[-1:])


def graded(column: str, *conditions: str) -> Any:
    """An exact match, weighed by the value's frequency, and then looser levels."""
    exact = levels.ExactMatchLevel(column, term_frequency_adjustments=True)
    looser = map(levels.CustomLevel, conditions)
    return comparisons.CustomComparison([levels.NullLevel(column), exact, *looser, levels.ElseLevel()], column)


def within(column: str, *shares: float) -> list[str]:
    return [f"abs({column}_l - {column}_r) <= {share} * greatest({column}_l, {column}_r)" for share in shares]


SETUPS = {
    "books": Setup(
        {
            "gtin": Column(("ISBN", "isbn13", "isbn"), gtin),
            "author": Column(("Author", "authors"), surname),
            "publisher": Column(("Publisher", "publisher"), lambda text: plain(text.split(";")[0])),
            "published": Column(("Publication date", "publication_date"), date),
            "pages": Column(("Pages", "pages", "num_pages"), number),
            "binding": Column(("Format", "book_format"), lambda text: "".join(words(text)[-1:])),
        },
        [
            graded("author", "jaro_winkler_similarity(author_l, author_r) >= 0.9"),
            graded("publisher", "jaro_winkler_similarity(publisher_l, publisher_r) >= 0.8"),
            graded("published", "substr(published_l, 1, 2) = substr(published_r, 1, 2)"),
            graded("pages", *within("pages", 0.05)),
            graded("binding"),
        ],
        [block_on("author", "substr(title, 1, 4)"), block_on("author", "published")],
    ),
    "grocery": Setup(
        {
            "gtin": Column(("GTIN", "gtin"), gtin),
            "price": Column(("price",), number),
            "quantity": Column(("Net quantity", "כמות"), quantity),
        },
        [graded("price", *within("price", 0.1, 0.2, 0.35, 0.5)), graded("quantity", *within("quantity", 0.1))],
        [block_on("substr(title, 1, 10)"), block_on("quantity", "substr(title, 1, 4)")],
    ),
}


def read_rows(case: Path, setup: Setup) -> list[Row]:
    """`label` is the row's GTIN, or that of the product which matches.csv gives it."""
    with (case / "catalog.jsonl").open("rb") as catalog, gzip.open(case / "offers.jsonl.gz") as feed:
        records = [json.loads(line) for file in (catalog, feed) for line in file]
    with (case / "matches.csv").open(newline="", encoding="utf-8") as file:
        matches = {(row["merchant"], row["offer_id"]): row["product_id"] for row in csv.DictReader(file)}
    rows, labels = [], {}
    for place, record in enumerate(records):
        merchant, stated = record.get("merchant"), record | record["attributes"]
        row = {"unique_id": place, "merchant": merchant, "id": record["id"], "title": plain(record["title"])}
        for name, column in setup.columns.items():
            row[name] = next((column.clean(stated[own]) or None for own in column.names if stated.get(own)), None)
        if merchant is None:
            labels[record["id"]] = row["gtin"] or record["id"]
        product_id = record["id"] if merchant is None else matches.get((merchant, record["id"]))
        rows.append(row | {"label": labels.get(product_id, row["gtin"])})
    add_tokens(rows)
    return rows


def add_tokens(rows: Sequence[Row]) -> None:
    """Splink adjusts for the frequency of whole values only, so the title's tokens carry their own IDF."""
    titles = [sorted({word[:STEM] for word in row["title"].split()}) for row in rows]
    counts = Counter(token for title in titles for token in title)
    codes = {
        token: place * WEIGHTS + round(10 * math.log(len(rows) / count))
        for place, (token, count) in enumerate(counts.items())
    }
    for row, title in zip(rows, titles, strict=True):
        shared = sorted((token for token in title if 1 < counts[token] <= MAX_BLOCK), key=counts.__getitem__)
        row["tokens"] = [codes[token] for token in title]
        row["mass"] = sum(code % WEIGHTS for code in row["tokens"])
        row["rare"] = [codes[token] for token in shared[:RARE_TOKENS]]


def settings_of(setup: Setup) -> Any:
    shared = f"list_sum(list_transform(list_intersect(tokens_l, tokens_r), lambda token: token % {WEIGHTS}))"
    cosines = [f"{shared} >= {least} * sqrt(mass_l * mass_r)" for least in (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.25)]
    title = graded("title", "not list_has_any(tokens_l, tokens_r)", *cosines)
    # Labels cannot train their own comparison. It is fixed so that they decide wherever both rows have one.
    fixed = {"fix_m_probability": True, "fix_u_probability": True}
    label = comparisons.CustomComparison(
        [
            levels.NullLevel("label"),
            levels.ExactMatchLevel("label").configure(m_probability=1, u_probability=1e-15, **fixed),
            levels.ElseLevel().configure(m_probability=1e-15, u_probability=1, **fixed),
        ],
        "label",
    )
    return SettingsCreator(
        link_type="link_only",
        comparisons=[label, title, *setup.comparisons],
        blocking_rules_to_generate_predictions=[
            block_on("label"),
            block_on("title"),
            *setup.blocking,
            block_on("rare", arrays_to_explode=["rare"]),
        ],
        retain_matching_columns=False,
    )


def source_of(row: Row) -> str:
    """Splink puts a source's name in SQL identifiers."""
    return "shop_" + re.sub(r"\W", "_", row["merchant"]) if row["merchant"] else CATALOG


def link(rows: Sequence[Row], setup: Setup, thresholds: Sequence[float]) -> dict[float, list[Row]]:
    connection = duckdb.connect()
    database, schema = DuckDBAPI(connection), pa.array(rows).type
    sources = {
        name: database.register(pa.Table.from_pylist(list(own), pa.schema(schema)), dataset_display_name=name)
        for name, own in groupby(sorted(rows, key=source_of), source_of)
    }
    linker = Linker(list(sources.values()), settings_of(setup), log_level="ERROR")
    linker.training.estimate_probability_two_random_records_match([block_on("label")], RECALL_OF_LABELS)
    linker.training.estimate_u_using_random_sampling(RANDOM_PAIRS, seed=1)
    linker.training.estimate_m_from_label_column("label")
    pairs = linker.inference.predict(threshold_match_probability=min(thresholds))
    # With its joins reordered by DuckDB, a round of clustering can take minutes and gigabytes.
    connection.execute("SET disabled_optimizers = 'join_order'")
    return {
        threshold: linker.clustering.cluster_using_single_best_links(pairs, list(sources), threshold)
        .as_pyarrow_table()
        .select(["cluster_id", "merchant", "id"])
        .to_pylist()
        for threshold in thresholds
    }


def placements(clustered: Sequence[Row]) -> Iterable[tuple[str, str, str]]:
    """Each offer's merchant, id and product: that of the catalog row in its cluster, or else a new one."""
    known = {row["cluster_id"]: row["id"] for row in clustered if row["merchant"] is None}
    for row in clustered:
        if row["merchant"] is not None:
            yield row["merchant"], row["id"], known.get(row["cluster_id"], f"new:{row['cluster_id']}")


def main(case: Path, out: Path, thresholds: Sequence[float]) -> None:
    setup = SETUPS[case.name]
    rows = read_rows(case, setup)
    start = time.perf_counter()
    clustered = link(rows, setup, thresholds)
    seconds = time.perf_counter() - start
    placed = [list(placements(clustered[threshold])) for threshold in thresholds]
    out.write_text(json.dumps({"seconds": seconds, "placed": placed}), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("thresholds", type=float, nargs="+")
    arguments = parser.parse_args()
    if arguments.case.name not in SETUPS:
        parser.error(f"columns are mapped only for these cases: {', '.join(SETUPS)}")
    main(arguments.case, arguments.out, arguments.thresholds)
