"""Copy what training reads, so that every later state sees the same inputs."""

from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from prodsynth.aws.retraining.workspace import Inputs, Workspace
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.models import stamp
from prodsynth.aws.storage.product_indexes import is_storable
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.stored_settings import read_settings
from prodsynth.errors import InputError
from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.overrides import ids_named, latest_of, read_overrides
from prodsynth.synthesis.identity.ids import NEW_PREFIX

T = TypeVar("T")


def has_catalog(resources: Resources) -> bool:
    return bool(resources.inputs.files("catalog/"))


def snapshot_inputs(resources: Resources, execution: str, started: str) -> str:
    """Return the version of the model to be."""
    version = f"{stamp(datetime.fromisoformat(started))}-{codec.digest(execution)[:6]}"
    workspace = Workspace(resources.work, version)
    catalog = {product.id: product for product in _read_folder(resources.inputs, "catalog/", read_catalog)}
    if not catalog:
        raise InputError(f"s3://{resources.inputs.name}/catalog/: no catalog has been uploaded")
    matches = _read_folder(resources.inputs, "matches/", read_matches)
    overrides = latest_of(_read_folder(resources.inputs, "overrides/", read_overrides))
    named = {name for name in (*ids_named(overrides), *catalog) if name.startswith(NEW_PREFIX) and is_storable(name)}
    entries = sorted(resources.products.get(named).items())
    footprints = {name: entry.product.offers if entry.product else entry.last_offers for name, entry in entries}
    settings = read_settings(resources.inputs)
    workspace.write("inputs", Inputs(settings, list(catalog.values()), matches, overrides, footprints))
    return version


def _read_folder(bucket: Bucket, prefix: str, read: Callable[..., list[T]]) -> list[T]:
    records: list[T] = []
    for key in bucket.files(prefix):
        with bucket.download(key) as download:
            records += read(download.path, source=key)
    return records
