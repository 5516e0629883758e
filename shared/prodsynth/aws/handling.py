"""What every handler shares: Powertools' logger and metrics, leases on lanes, and partial batch failures."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from aws_lambda_powertools import Logger
from aws_lambda_powertools.metrics import EphemeralMetrics, MetricUnit
from aws_lambda_powertools.utilities.batch import BatchProcessor, EventType, process_partial_response
from aws_lambda_powertools.utilities.data_classes.sqs_event import SQSRecord
from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.storage.resources import Resources

Event = dict[str, Any]
Counts = Mapping[str, int]

MAX_ATTEMPTS_TOGETHER = 1
MIN_SHARE_OF_TIME = 0.5

logger = Logger()


def record_metrics(counts: Counts) -> None:
    if counts:
        metrics = EphemeralMetrics()
        for name, count in counts.items():
            metrics.add_metric(name, MetricUnit.Count, count)
        metrics.flush_metrics()


def process_messages(event: Event, context: LambdaContext, work: Callable[[str], Counts]) -> Any:
    """Do the work for each message's body, and report the failed ones alone.

    FIFO groups serve here to keep workers apart, not to order them, so a failure need not fail those behind it.
    """

    allowed = context.get_remaining_time_in_millis()

    def handle(record: SQSRecord) -> None:
        if context.get_remaining_time_in_millis() < allowed * MIN_SHARE_OF_TIME:
            raise TimeoutError("too little time is left to begin this message")
        try:
            with _alone_in_lanes([record.raw_event], context):
                record_metrics(work(record.body))
        except Exception:
            logger.exception("message failed", message_id=record.message_id)
            raise

    processor = BatchProcessor(EventType.SQS, raise_on_entire_batch_failure=False)
    return process_partial_response(event, handle, processor, context)


def process_together(event: Event, context: LambdaContext, work: Callable[[Sequence[str]], Counts]) -> Any:
    """Do the work once for all the bodies, as they often name the same rows. If that fails, each is tried alone."""
    # A timeout takes its whole batch along, so messages that have failed before are not worked on together again.
    attempts = max(int(record["attributes"]["ApproximateReceiveCount"]) for record in event["Records"])
    if len(event["Records"]) > 1 and attempts <= MAX_ATTEMPTS_TOGETHER:
        try:
            with _alone_in_lanes(event["Records"], context):
                record_metrics(work([record["body"] for record in event["Records"]]))
        except Exception:
            logger.warning("batch failed; trying each message alone", exc_info=True)
        else:
            return {"batchItemFailures": []}
    return process_messages(event, context, lambda body: work([body]))


def _alone_in_lanes(records: Sequence[Event], context: LambdaContext) -> AbstractContextManager[None]:
    """A message whose lane is busy fails, and comes back when the lane's holder must be gone."""
    lanes = [lane for record in records if (lane := record.get("attributes", {}).get("MessageGroupId"))]
    if not lanes:
        return nullcontext()
    names = (f"{context.function_name}/{lane}" for lane in lanes)
    return Resources.from_environment().lanes.holding(names, context.get_remaining_time_in_millis() / 1000)
