"""The one place that turns the stack's resource names into stores and queues."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.documents import Documents
from prodsynth.aws.storage.feed_versions import FeedVersions
from prodsynth.aws.storage.fetching.frontier import Frontier
from prodsynth.aws.storage.fetching.host_leases import HostLeases
from prodsynth.aws.storage.lanes import Lanes
from prodsynth.aws.storage.models import Models
from prodsynth.aws.storage.products import Products
from prodsynth.aws.storage.queues import Queue
from prodsynth.aws.storage.rows import BlockingRow, BlockRow, ClusterRow, KeyRow, StoredOffer
from prodsynth.aws.storage.table import Table
from prodsynth.aws.storage.titles import ClaimRow, Titles
from prodsynth.records import Member, OfferRef, ReconciledOffer
from prodsynth.settings import FetchSettings


@dataclass(frozen=True)
class Resources:
    names: Mapping[str, str]  # as in a function's environment: OFFERS_TABLE, WORK_BUCKET

    @classmethod
    def from_environment(cls) -> "Resources":
        return cls(dict(os.environ))

    @property
    def inputs(self) -> Bucket:
        return Bucket(self.names["INPUT_BUCKET"])

    @property
    def work(self) -> Bucket:
        return Bucket(self.names["WORK_BUCKET"])

    @property
    def models(self) -> Models:
        return Models(self.work)

    @property
    def feeds(self) -> FeedVersions:
        return FeedVersions(self.table("FEEDS"), self.work)

    @property
    def offers(self) -> Documents[OfferRef, StoredOffer]:
        return Documents(self.table("OFFERS"), self.work, "offer", StoredOffer)

    @property
    def reconciled(self) -> Documents[OfferRef, ReconciledOffer]:
        return Documents(self.table("RECONCILED"), self.work, "reconciled", ReconciledOffer)

    @property
    def members(self) -> Documents[OfferRef, Member]:
        return Documents(self.table("CLUSTERS"), self.work, "clusters/member", Member)

    @property
    def keys(self) -> Documents[str, KeyRow]:
        return Documents(self.table("CLUSTERS"), self.work, "clusters/key", KeyRow)

    @property
    def blocks(self) -> Documents[str, BlockRow]:
        return Documents(self.table("CLUSTERS"), self.work, "clusters/block", BlockRow)

    @property
    def blocking_keys(self) -> Documents[str, BlockingRow]:
        return Documents(self.table("CLUSTERS"), self.work, "clusters/blocking", BlockingRow)

    @property
    def clusters(self) -> Documents[str, ClusterRow]:
        return Documents(self.table("CLUSTERS"), self.work, "clusters/cluster", ClusterRow)

    @property
    def products(self) -> Products:
        return Products(self.table("PRODUCTS"), self.work)

    @property
    def titles(self) -> Titles:
        return Titles(self.table("TITLES"), Documents(self.table("TITLES"), self.work, "claim", ClaimRow))

    @property
    def leases(self) -> HostLeases:
        return HostLeases(self.table("HOSTS"))

    @property
    def lanes(self) -> Lanes:
        return Lanes(self.table("LANES"))

    @property
    def frontier(self) -> Frontier:
        return Frontier(self.work, self.queue("REVISIT"), int(self.names["FETCH_WORKERS"]))

    @property
    def fetch_settings(self) -> FetchSettings:
        return FetchSettings(
            enabled=self.fetches_pages,
            requests_per_second=float(self.names["REQUESTS_PER_SECOND"]),
            allow_private_hosts=self.names["ALLOW_PRIVATE_HOSTS"] == "true",
            user_agent=self.names["USER_AGENT"],
            fresh_days=float(self.names["FRESH_DAYS"]),
        )

    @property
    def fetches_pages(self) -> bool:
        return self.names["FETCH_PAGES"] == "true"

    def queue(self, name: str) -> Queue:
        return Queue(self.names[f"{name}_QUEUE"], has_one_lane=self.names.get("MAX_CONCURRENCY") == "1")

    def table(self, name: str) -> Table:
        return Table(self.names[f"{name}_TABLE"])
