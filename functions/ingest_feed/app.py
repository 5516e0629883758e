"""Read the feeds that S3 reports."""

import json
from collections import Counter
from typing import Any
from urllib.parse import unquote_plus

from aws_lambda_powertools.utilities.data_classes import S3Event
from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, process_messages
from prodsynth.aws.offer_path.ingest import ingest_feed
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    return process_messages(event, context, lambda body: ingest_reported(resources, body))


def ingest_reported(resources: Resources, body: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    notification = json.loads(body)
    if notification.get("Event") != "s3:TestEvent":
        for record in S3Event(notification).records:
            if not (key := unquote_plus(record.s3.get_object.key)).endswith("/"):
                counts.update(ingest_feed(resources, key))
    return counts
