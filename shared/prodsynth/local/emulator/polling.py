"""Delivers queued messages to handlers as Lambda's SQS event source does."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import boto3

from prodsynth.local.emulator.environment import REGION
from prodsynth.local.emulator.lambdas import Lambdas

Message = dict[str, Any]

_MOST_PER_REQUEST = 10
_MOST_IDLE_SECONDS = 60
_MESSAGES_PER_TURN = 100
_PAUSE_SECONDS = 0.05
_TICK_SECONDS = 0.002


@dataclass(frozen=True)
class EventSource:
    function: str  # logical id
    queue_arn: str
    queue_url: str
    batch_size: int
    reports_item_failures: bool
    has_dead_letter_queue: bool


class Poller:
    def __init__(self, sources: Iterable[EventSource], lambdas: Lambdas) -> None:
        self.sources = _downstream_first(list(sources), lambdas)
        self._lambdas = lambdas
        self._sqs = boto3.client("sqs")

    def drain(self, on_batch: Callable[[str], None] | None = None) -> None:
        """Deliver until every queue is empty, but for long delays. `on_batch` gets each function's logical id."""
        idle_since = time.monotonic()
        while time.monotonic() - idle_since < _MOST_IDLE_SECONDS:
            # Asked before polling, or a delay that ran out between the two would leave its message behind.
            more = any(self._has_delayed_messages(source) for source in self.sources)
            for served in self._deliveries():
                more = True  # the handler may have sent a delayed message
                idle_since = time.monotonic()
                if on_batch:
                    on_batch(served.function)
            if not more:
                return
            if any(self._has_delayed_messages(source) for source in self.sources):
                time.sleep(_PAUSE_SECONDS)

    def _deliveries(self) -> Iterator[EventSource]:
        """A queue keeps its turn for a while, so that the next one gets full batches, as on a busy stack."""
        while source := next((source for source in self.sources if self.deliver(source)), None):
            yield source
            for _ in range(_MESSAGES_PER_TURN // source.batch_size - 1):
                if not self.deliver(source):
                    break
                yield source

    def deliver(self, source: EventSource) -> bool:
        """Hand one batch to the source's function. False if the queue had none."""
        messages = self._receive(source)
        if not messages:
            return False
        failed = self._failed_ids(source, messages)
        self._settle(self._sqs.delete_message_batch, source, [m for m in messages if m["MessageId"] not in failed])
        # Retry at once; SQS counts the attempts. With no dead-letter queue that would never end.
        if source.has_dead_letter_queue:
            again = [m for m in messages if m["MessageId"] in failed]
            self._settle(self._sqs.change_message_visibility_batch, source, again, VisibilityTimeout=0)
            if again:  # moto hides them for the rest of this millisecond, and would let later messages overtake
                time.sleep(_TICK_SECONDS)
        return True

    def _receive(self, source: EventSource) -> list[Message]:
        messages: list[Message] = []
        while wanted := min(_MOST_PER_REQUEST, source.batch_size - len(messages)):
            received = self._sqs.receive_message(
                QueueUrl=source.queue_url,
                MaxNumberOfMessages=wanted,
                WaitTimeSeconds=0,
                MessageSystemAttributeNames=["All"],
                MessageAttributeNames=["All"],
            ).get("Messages", [])
            messages += received
            if len(received) < wanted:
                break
        return messages

    def _failed_ids(self, source: EventSource, messages: list[Message]) -> set[str]:
        everything = {message["MessageId"] for message in messages}
        try:
            response = self._lambdas.invoke(source.function, {"Records": [_record(m, source) for m in messages]})
        except Exception:  # kept in Lambdas.failures
            return everything
        if not (source.reports_item_failures and isinstance(response, dict)):
            return set()
        named = {item.get("itemIdentifier") for item in response.get("batchItemFailures") or []}
        return named if named <= everything else everything  # an unknown id fails the whole batch

    def _settle(self, request: Callable[..., Any], source: EventSource, messages: list[Message], **fields: int) -> None:
        entries = [{"Id": m["MessageId"], "ReceiptHandle": m["ReceiptHandle"], **fields} for m in messages]
        for start in range(0, len(entries), _MOST_PER_REQUEST):
            request(QueueUrl=source.queue_url, Entries=entries[start : start + _MOST_PER_REQUEST])

    def _has_delayed_messages(self, source: EventSource) -> bool:
        count = "ApproximateNumberOfMessagesDelayed"
        attributes = self._sqs.get_queue_attributes(QueueUrl=source.queue_url, AttributeNames=[count])["Attributes"]
        return int(attributes[count]) > 0


def _downstream_first(sources: list[EventSource], lambdas: Lambdas) -> list[EventSource]:
    """moto slows down on long queues. A function is taken to feed the queues that its environment names."""
    ordered: list[EventSource] = []
    seen: set[EventSource] = set()

    def visit(source: EventSource) -> None:
        if source in seen:
            return
        seen.add(source)
        environment = lambdas.functions[source.function].environment.values()
        for fed in sources:
            if fed.queue_url in environment:
                visit(fed)
        ordered.append(source)

    for source in sources:
        visit(source)
    return ordered


def _record(message: Message, source: EventSource) -> dict[str, Any]:
    return {
        "messageId": message["MessageId"],
        "receiptHandle": message["ReceiptHandle"],
        "body": message["Body"],
        "md5OfBody": message["MD5OfBody"],
        "attributes": message["Attributes"],
        "messageAttributes": {
            name: {"dataType": value["DataType"], "stringValue": value.get("StringValue")}
            for name, value in message.get("MessageAttributes", {}).items()
        },
        "eventSource": "aws:sqs",
        "eventSourceARN": source.queue_arn,
        "awsRegion": REGION,
    }
