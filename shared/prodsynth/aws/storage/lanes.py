"""One worker at a time in each lane.

A FIFO group is not enough, as SQS may redeliver a message while its first worker still runs. A lease lasts until
Lambda would have killed its holder, so a late worker cannot outlive it.
"""

import random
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
MAX_PAUSE_SECONDS = 0.3


class LaneBusy(RuntimeError):
    pass


@dataclass(frozen=True)
class Lanes:
    table: Table

    @contextmanager
    def holding(self, lanes: Iterable[str], seconds_to_live: float, patience: float = 0) -> Iterator[None]:
        """`patience` is how many seconds to wait for a busy lane."""
        holder, expires = new_id(), int(time.time() + seconds_to_live) + MARGIN_SECONDS
        with ExitStack() as held:
            for lane in sorted(set(lanes)):
                held.callback(self._release, lane, holder)  # first, as a request that fails may have been applied
                give_up = time.time() + patience
                while not self._take(lane, holder, expires):
                    if time.time() >= give_up:
                        raise LaneBusy(f"another worker still holds {lane}")
                    time.sleep(random.uniform(0, MAX_PAUSE_SECONDS))
            yield

    def _take(self, lane: str, holder: str, expires: int) -> bool:
        now = int(time.time())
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
                return False
            raise
        return True

    def _release(self, lane: str, holder: str) -> None:
        with suppress(ClientError):  # it is another worker's, or else it expires
            client("dynamodb").delete_item(
                TableName=self.table.name,
                Key=key_of(lane),
                ConditionExpression="holder = :holder",
                ExpressionAttributeValues={":holder": {"S": holder}},
            )
