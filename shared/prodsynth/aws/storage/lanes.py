"""One worker at a time in each lane.

A FIFO group is not enough, as SQS may redeliver a message while its first worker still runs. A lease lasts until
Lambda would have killed its holder, so a late worker cannot outlive it.
"""

import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from botocore.exceptions import ClientError

from prodsynth.aws.clients import client, error_code
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.queues import new_id
from prodsynth.aws.storage.table import Table, key_of

MARGIN_SECONDS = 30  # for clocks that differ, and requests on their way


class LaneBusy(RuntimeError):
    pass


@dataclass(frozen=True)
class Lanes:
    table: Table

    @contextmanager
    def holding(self, lanes: Iterable[str], seconds_to_live: float) -> Iterator[None]:
        holder = new_id()
        with ExitStack() as held:
            for lane in sorted(set(lanes)):
                held.callback(self._release, lane, holder)  # first, as a request that fails may have been applied
                self._take(lane, holder, seconds_to_live)
            yield

    def _take(self, lane: str, holder: str, seconds: float) -> None:
        now = int(time.time())
        expires = now + int(seconds) + MARGIN_SECONDS
        lease = {"format": {"N": str(codec.FORMAT)}, "holder": {"S": holder}, "expires": {"N": str(expires)}}
        try:
            client("dynamodb").put_item(
                TableName=self.table.name,
                Item=key_of(lane) | lease,
                ConditionExpression="attribute_not_exists(id) OR expires < :now OR holder = :holder",
                ExpressionAttributeValues={":now": {"N": str(now)}, ":holder": {"S": holder}},
            )
        except ClientError as error:
            if error_code(error) == "ConditionalCheckFailedException":
                raise LaneBusy(f"another worker still holds {lane}") from error
            raise

    def _release(self, lane: str, holder: str) -> None:
        with suppress(ClientError):  # it is another worker's, or else it expires
            client("dynamodb").delete_item(
                TableName=self.table.name,
                Key=key_of(lane),
                ConditionExpression="holder = :holder",
                ExpressionAttributeValues={":holder": {"S": holder}},
            )
