"""What the offer path stores."""

from prodsynth.pages.merge import with_page
from prodsynth.records import Cluster, KeyGroup, Offer, OfferRef, Record, Summary, Visit


class StoredOffer(Record, frozen=True):
    ref: OfferRef
    sent: dict[str, Offer] = {}  # by feed; empty once every feed has withdrawn it
    visit: Visit | None = None
    awaits_page: bool = False  # it goes no further until its link has been tried

    @property
    def feed(self) -> str | None:
        """Of several feeds with the same offer the last by name counts, so that their order of arrival doesn't."""
        return max(self.sent, key=lambda key: (key.rpartition("/")[2], key), default=None)

    @property
    def as_sent(self) -> Offer | None:
        return self.sent[self.feed] if self.feed else None

    @property
    def url(self) -> str | None:
        return self.as_sent.url if self.as_sent else None

    def url_to_visit(self, now: float) -> str | None:
        return None if self.visit and self.visit.fresh_until > now else self.url

    @property
    def offer(self) -> Offer | None:
        return with_page(self.as_sent, self.visit) if self.as_sent else None


class KeyRow(Record, frozen=True):
    group: KeyGroup = KeyGroup()
    component: tuple[str, ...] = ()  # the blocks that were clustered with this one
    products: tuple[str, ...] = ()  # of the offers whose block this is


class BlockRow(Record, frozen=True):
    summary: Summary = Summary()
    links: dict[str, float] = {}  # as in the other block's row


class BlockingRow(Record, frozen=True):
    blocks: tuple[str, ...] = ()  # that have the blocking key


class ClusterRow(Record, frozen=True):
    """A product id's offers or, once it has none, where most of them went."""

    cluster: Cluster | None = None
    moved_to: str | None = None
    moved_to_catalog: bool = False
    former_ids: tuple[str, ...] = ()  # kept for the day that a withdrawn product comes back
