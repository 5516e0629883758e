"""A running stack, for Python callers. The command line calls it too."""

import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from prodsynth.api.arguments import StrPath, existing_file
from prodsynth.aws.client import model_history, uploads
from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.client.moments import moment_of
from prodsynth.aws.client.queries import MAX_PAGE_SIZE, PAGE_SIZE, Entry, EntryPage, Queries
from prodsynth.aws.client.restore import parts_of, restore_from, restore_to
from prodsynth.aws.client.resync import resync
from prodsynth.aws.client.status import StackStatus, read_status
from prodsynth.aws.clients import Endpoint, reaching
from prodsynth.aws.storage.bucket import MissingObject
from prodsynth.errors import InputError
from prodsynth.feeds.overrides import read_overrides
from prodsynth.output.catalog_notes import CatalogNotes, notes_on
from prodsynth.output.export import IMPORT_FORMATS, export_products, format_of
from prodsynth.records import Override, Product, RunResult
from prodsynth.settings import Settings
from prodsynth.synthesis.identity.keys import identifiers_in

REVIEW_KEY = "overrides/review.csv"  # read after the uploaded overrides, so it has the last word


class Retraining(NamedTuple):
    version: str
    published: bool
    reason: str

    @property
    def sentence(self) -> str:
        return f"Model {self.version} was {'published' if self.published else 'not published'}: {self.reason}"


class Connection:
    """Made by `prodsynth.connect`. AWS's errors are raised as `ProdsynthError`, and bad input as `InputError`."""

    def __init__(self, stack: str, endpoint_url: str | None = None, region: str | None = None) -> None:
        self._endpoint = Endpoint(_checked_url(endpoint_url or os.environ.get("AWS_ENDPOINT_URL")), region)
        with self._aws():
            self._deployment = Deployment.find(stack)
        self._resources = self._deployment.resources
        self._queries = Queries(self._resources)

    def get(self, product_id: str) -> Entry | None:
        """What the id stands for now, through any aliases."""
        with self._aws():
            return self._queries.get(product_id)

    def find(self, *, gtin: str | None = None, brand: str | None = None, mpn: str | None = None) -> list[Entry]:
        with self._aws():
            return self._queries.find(gtin=gtin, brand=brand, mpn=mpn)

    def page(
        self,
        *,
        category: str | None = None,
        changed_since: datetime | str | None = None,
        limit: int = PAGE_SIZE,
        cursor: str | None = None,
        ready: bool | None = None,
    ) -> EntryPage:
        with self._aws():
            return self._queries.page(
                category=category, changed_since=changed_since, limit=limit, cursor=cursor, ready=ready
            )

    def entries(
        self, *, category: str | None = None, changed_since: datetime | str | None = None, ready: bool | None = None
    ) -> Iterator[Entry]:
        """The entries of every page."""
        cursor = None
        while True:
            page = self.page(
                category=category, changed_since=changed_since, limit=MAX_PAGE_SIZE, cursor=cursor, ready=ready
            )
            yield from page.items
            if not (cursor := page.cursor):
                return

    def export(
        self, path: StrPath, *, format: str | None = None, category: str | None = None, ready: bool = False
    ) -> int:
        """Write the active products, and count them. The format is by default the file's extension."""
        chosen = format_of(Path(path), format)
        with self._aws():
            entries = self._resources.products.scan() if category is None else self.entries(category=category)
            products: Iterable[Product] = (
                entry.product for entry in entries if entry.product and (entry.product.ready or not ready)
            )
            notes = self.catalog_notes() if chosen in IMPORT_FORMATS else None
            return export_products(products, Path(path), chosen, self._queries.key_model().attributes, notes)

    def catalog_notes(self, products: Iterable[Product] = ()) -> CatalogNotes:
        """This downloads the catalog."""
        with self._aws(), ExitStack() as downloads:
            inputs = self._resources.inputs
            paths = [downloads.enter_context(inputs.download(key)).path for key in inputs.files("catalog/")]
            identifiers = identifiers_in(self._queries.key_model())
            return notes_on(paths, products, identifiers) if paths else CatalogNotes()

    def reviewed(self) -> list[Override]:
        """The verdicts that the review page has given."""
        with self._aws(), suppress(MissingObject), self._resources.inputs.download(REVIEW_KEY) as download:
            return read_overrides(download.path, source=REVIEW_KEY)
        return []

    def save_reviewed(self, content: bytes) -> None:
        with self._aws():
            self._resources.inputs.write_bytes(REVIEW_KEY, content)

    def results(self) -> RunResult:
        """Everything in the stack, as `run` returns it. This scans the tables."""
        with self._aws():
            return self._deployment.results()

    def status(self, *, wait: bool = False) -> StackStatus:
        """With `wait`, once the queues are empty."""
        with self._aws():
            if wait:
                self._deployment.wait_until_idle()
            return read_status(self._deployment)

    def upload_feeds(
        self, *paths: StrPath, merchant: str | None = None, allow_shrink: bool = False
    ) -> list[uploads.SentFeed]:
        with self._aws():
            return uploads.send_feeds(self._deployment, list(map(existing_file, paths)), merchant, allow_shrink)

    def upload_catalog(self, path: StrPath, *more: StrPath) -> int:
        with self._aws():
            return uploads.send_catalog(self._deployment, *map(existing_file, (path, *more)))

    def upload_matches(self, path: StrPath, *more: StrPath) -> int:
        with self._aws():
            return uploads.send_matches(self._deployment, *map(existing_file, (path, *more)))

    def upload_overrides(self, path: StrPath) -> int:
        """Replace the stack's overrides. They apply from the next training on."""
        with self._aws():
            return uploads.send_overrides(self._deployment, existing_file(path))

    def upload_settings(self, settings: Settings) -> None:
        with self._aws():
            self._deployment.upload_settings(settings)

    def retrain(self, *, force: bool = False) -> Retraining:
        """Train, and wait for the verdict. `force` publishes even a worse model."""
        with self._aws():
            output = self._deployment.wait_for(self._deployment.retrain(force=force))
        return Retraining(output["version"], output["published"], output["reason"])

    def models(self) -> list[model_history.ModelSummary]:
        with self._aws():
            return model_history.list_models(self._resources)

    def rollback(self, version: str | None = None) -> str:
        """Put a stored model in use, by default the one before, and return its version."""
        with self._aws():
            chosen, execution = model_history.rollback(self._resources, version)
            self._deployment.wait_for(execution)
        return chosen

    def redrive(self) -> dict[str, int]:
        with self._aws():
            return self._deployment.redrive()

    def resync(self) -> dict[str, int]:
        """Bring every stored offer, cluster and product back in step, and count them. This scans the tables."""
        with self._aws():
            return resync(self._deployment)

    def restore(self, *, at: datetime | str | None = None, source: str | None = None) -> dict[str, int]:
        """Replace the data by that of an earlier moment, or of the deleted stack with this id; then resync."""
        with self._aws():
            if at and not source:
                return restore_to(self._deployment, moment_of(at))
            if source and not at:
                return restore_from(self._deployment, parts_of(source))
        raise InputError("give either a moment (--at) or a deleted stack's id (--from)")

    def _aws(self) -> AbstractContextManager[None]:
        return reaching(self._endpoint)


def _checked_url(url: str | None) -> str | None:
    if not url:
        return None
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and len(url.split()) == 1
    except ValueError:
        usable = False
    if not usable:
        raise InputError(f"the endpoint {url!r} is not a URL such as http://127.0.0.1:4566")
    return url
