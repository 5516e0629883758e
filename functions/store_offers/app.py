"""Store offers, and their landing pages' pairs."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, process_together
from prodsynth.aws.offer_path.store import store_offers
from prodsynth.aws.storage.queues import OffersMessage, parse_message
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    return process_together(
        event, context, lambda bodies: store_offers(resources, [parse_message(body, OffersMessage) for body in bodies])
    )
