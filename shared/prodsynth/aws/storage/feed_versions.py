"""The current version of each feed: a small row, and a manifest of its offers in S3."""

from dataclasses import dataclass
from functools import lru_cache

from botocore.exceptions import ClientError

from prodsynth.aws.clients import client, error_code
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.table import Table, key_of
from prodsynth.records import Offer, OfferRef, Record, RejectedRow


class FeedState(Record, frozen=True):
    key: str  # in the input bucket, without any date in its name
    version: int
    object_version: str
    manifest: str
    read_at: str
    offers: int = 0
    rejected: int = 0
    problem: str | None = None  # why the whole file was refused
    notice: str | None = None  # why nothing was withdrawn
    sent: bool = False  # every message of this version is on the queue
    dated_key: str = ""  # of the file that was read, if that has a date


class Manifest(Record, frozen=True):
    digests: dict[str, dict[str, str]] = {}  # merchant, offer id: the offers that the feed stands for
    withdrawn: tuple[OfferRef, ...] = ()
    rejected: tuple[RejectedRow, ...] = ()

    @property
    def offer_count(self) -> int:
        return sum(map(len, self.digests.values()))

    def digest_of(self, ref: OfferRef) -> str | None:
        return self.digests.get(ref[0], {}).get(ref[1])

    def agrees(self, offer: Offer) -> bool:
        return self.digest_of(offer.ref) == codec.digest(offer)


@dataclass(frozen=True)
class FeedVersions:
    table: Table
    bucket: Bucket

    def get(self, key: str) -> FeedState | None:
        item = client("dynamodb").get_item(TableName=self.table.name, Key=key_of(key), ConsistentRead=True).get("Item")
        return codec.decode(item["body"]["B"], FeedState) if item else None

    def all(self) -> list[FeedState]:
        states = (codec.decode(item["body"]["B"], FeedState) for item in self.table.scan())
        return sorted(states, key=lambda state: state.key)

    def manifest(self, state: FeedState | None) -> Manifest:
        return _read_manifest(self.bucket, state.manifest) if state else Manifest()

    def replace(self, state: FeedState, version: int) -> bool:
        """Write the state unless another worker has moved the feed past `version`."""
        try:
            client("dynamodb").put_item(
                TableName=self.table.name,
                Item=key_of(state.key) | {"version": {"N": str(state.version)}, "body": {"B": codec.encode(state)}},
                ConditionExpression="attribute_not_exists(id) OR version = :version",
                ExpressionAttributeValues={":version": {"N": str(version)}},
            )
        except ClientError as error:
            if error_code(error) == "ConditionalCheckFailedException":
                return False
            raise
        return True


@lru_cache(maxsize=1)
def _read_manifest(bucket: Bucket, key: str) -> Manifest:
    return bucket.read(key, Manifest)  # never rewritten, and needed for each message of a superseded version
