"""A run's catalog, matches and overrides, each of which may be several files."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from prodsynth.errors import InputError
from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.overrides import latest_of, read_overrides
from prodsynth.feeds.row import Notify
from prodsynth.records import CatalogProduct, Match, Override

Paths = Path | Sequence[Path] | None


class Known(NamedTuple):
    catalog: list[CatalogProduct]
    matches: list[Match]
    overrides: list[Override]


def listed(paths: Paths) -> list[Path]:
    return [paths] if isinstance(paths, Path) else list(paths or ())


def read_known(catalog: Paths, matches: Paths, overrides: Paths, notify: Notify = bool) -> Known:
    return Known(
        read_catalogs(catalog, notify),
        list(dict.fromkeys(match for path in listed(matches) for match in read_matches(path))),
        latest_of(override for path in listed(overrides) for override in read_overrides(path)),
    )


def read_catalogs(paths: Paths, notify: Notify = bool) -> list[CatalogProduct]:
    products: dict[str, tuple[CatalogProduct, Path]] = {}
    for path in listed(paths):
        for product in read_catalog(path, notify=notify):
            first, other = products.setdefault(product.id, (product, path))
            if first != product:
                raise InputError(f"{path}: a different product in {other} has the id {product.id!r}")
    return [product for product, _ in products.values()]
