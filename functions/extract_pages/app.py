"""Store offers with their landing pages' pairs."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, process_messages
from prodsynth.aws.offer_path.extract import extract_pages
from prodsynth.aws.offer_path.visits import resume
from prodsynth.aws.storage.queues import OffersMessage, parse_message
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    from_lane = all(record["eventSourceARN"].endswith(".fifo") for record in event["Records"])
    work = extract_pages if from_lane else resume
    return process_messages(event, context, lambda body: work(resources, parse_message(body, OffersMessage)))
