"""Fetch the landing pages that wait, and read their pairs."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, process_messages
from prodsynth.aws.offer_path.extract import extract_pages
from prodsynth.aws.storage.queues import FetchMessage, parse_message
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources, seconds = Resources.from_environment(), context.get_remaining_time_in_millis() / 1000
    return process_messages(
        event, context, lambda body: extract_pages(resources, parse_message(body, FetchMessage), seconds)
    )
