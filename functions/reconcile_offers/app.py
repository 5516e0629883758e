"""Put stored offers in the catalog's terms."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, process_together
from prodsynth.aws.offer_path.reconcile import reconcile_offers
from prodsynth.aws.storage.queues import RefsMessage, parse_message
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    return process_together(
        event,
        context,
        lambda bodies: reconcile_offers(resources, [parse_message(body, RefsMessage) for body in bodies]),
    )
