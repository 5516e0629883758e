"""A workspace's memory of product ids: what each stood for, and what has changed since the run before."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

import msgspec

from prodsynth.errors import InputError
from prodsynth.output.results import write_json_lines
from prodsynth.records import Footprints, Listing, Product, Record, RunResult
from prodsynth.synthesis.lineage import is_same_goods

T = TypeVar("T")

FORMAT = 2
RETIRED_FILE = "retired.jsonl"


class Change(Record, frozen=True):
    id: str
    change: Literal["new", "changed", "merged", "in_catalog", "withdrawn"]
    product_id: str | None = None  # that it became


class Retired(Record, frozen=True):
    format: int
    last: Change
    offers: tuple[Listing, ...]


class Ledger(NamedTuple):
    footprints: Footprints  # of every id, live or retired
    live: dict[str, int]  # a digest of what each product of the last run said
    retired: dict[str, Change]

    @property
    def moved(self) -> dict[str, str]:
        return {name: one.product_id or "" for name, one in self.retired.items() if one.change == "merged"}


def read_ledger(folder: Path) -> Ledger:
    ledger = Ledger({}, {}, {})
    for row in read_json_lines(folder / RETIRED_FILE, Retired):
        if row.format > FORMAT:
            raise InputError(f"{folder}: written by a later release of prodsynth: upgrade this one")
        ledger.footprints[row.last.id], ledger.retired[row.last.id] = row.offers, row.last
    for product in read_json_lines(folder / "products.jsonl", Product):
        ledger.footprints[product.id] = tuple(
            Listing(one.merchant, one.id, one.title, one.key) for one in product.offers
        )
        ledger.live[product.id] = _digest(product)
    return ledger


def write_ledger(before: Ledger, result: RunResult, folder: Path) -> None:
    now = {product.id: _digest(product) for product in result.products}
    changes = [
        Change(name, "changed" if name in before.live else "new") for name in now if before.live.get(name) != now[name]
    ]
    endings = _endings({name: own for name, own in before.footprints.items() if name not in now}, result)
    for name, ending in endings.items():
        if name in before.live or ending.change not in ("withdrawn", before.retired[name].change):
            changes.append(ending)
        elif ending.change == "withdrawn":  # its offers have gone since, which undoes no merge
            endings[name] = before.retired[name]
    write_json_lines(folder / "changes.jsonl", sorted(changes, key=lambda change: change.id))
    write_json_lines(
        folder / RETIRED_FILE, (Retired(FORMAT, endings[name], before.footprints[name]) for name in sorted(endings))
    )


def read_json_lines(path: Path, kind: type[T]) -> Iterator[T]:
    """Nothing, if there is no such file."""
    if not path.exists():
        return
    decode = msgspec.json.Decoder(kind).decode
    with path.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            try:
                yield from [decode(line)] if line.strip() else ()
            except msgspec.DecodeError as error:
                advice = "restore the file, or delete it to start with new ids"
                raise InputError(f"{path}: line {number}: {error}; {advice}") from error


def _digest(product: Product) -> int:
    return hash((product.category, product.title, tuple(sorted(product.attributes.items())), product.ready))


def _endings(gone: Footprints, result: RunResult) -> dict[str, Change]:
    wanted = {(one.merchant, one.id) for listings in gone.values() for one in listings}
    offers = {offer.ref: offer for offer in (result.reconciled if wanted else ()) if offer.ref in wanted}
    outcomes = {
        (one.merchant, one.id): one for one in result.outcomes if one.product_id and (one.merchant, one.id) in wanted
    }

    def ending(name: str, listings: Iterable[Listing]) -> Change:
        kept = (
            ref for one in listings if (ref := (one.merchant, one.id)) in outcomes and is_same_goods(one, offers[ref])
        )
        ends = Counter((outcomes[ref].status, outcomes[ref].product_id) for ref in kept)
        for (status, heir), _ in ends.most_common(1):
            return Change(name, "in_catalog" if status == "matched" else "merged", heir)
        return Change(name, "withdrawn")

    return {name: ending(name, listings) for name, listings in gone.items()}
