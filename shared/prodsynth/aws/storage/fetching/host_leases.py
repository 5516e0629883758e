"""Each host's next free moment, shared by all Lambdas, so that together they keep to its request rate."""

from dataclasses import dataclass

from botocore.exceptions import ClientError

from prodsynth.aws.clients import client, error_code
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.table import Item, Table, key_of

KEEP_SECONDS = 24 * 60 * 60


@dataclass(frozen=True)
class HostLeases:
    table: Table

    def take(self, host: str, seconds: float, now: float, latest: float) -> float:
        start = now
        # A write fails only because another worker's succeeded, which moves the start towards `latest`.
        while start <= latest and (free_at := self._move(host, start, start + seconds)) is not None:
            start = free_at
        return start

    def hold(self, host: str, until: float) -> None:
        self._move(host, until, until)

    def _move(self, host: str, start: float, end: float) -> float | None:
        """Mark the host as busy until `end`, if it is free by `start`. Otherwise say when it is."""
        item = {"format": _number(codec.FORMAT), "free_at": _number(end), "expires": _number(int(end) + KEEP_SECONDS)}
        try:
            client("dynamodb").put_item(
                TableName=self.table.name,
                Item=key_of(host) | item,
                ConditionExpression="attribute_not_exists(id) OR free_at <= :start",
                ExpressionAttributeValues={":start": _number(start)},
                ReturnValuesOnConditionCheckFailure="ALL_OLD",
            )
        except ClientError as error:
            if error_code(error) != "ConditionalCheckFailedException":
                raise
            return float(error.response["Item"]["free_at"]["N"])
        return None


def _number(value: float) -> Item:
    return {"N": repr(value)}
