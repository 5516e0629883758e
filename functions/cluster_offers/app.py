"""Cluster changed offers by their keys."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, process_together
from prodsynth.aws.offer_path.cluster import cluster_offers
from prodsynth.aws.storage.queues import refs_in
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    return process_together(
        event,
        context,
        lambda bodies: cluster_offers(resources, refs_in(bodies), context.get_remaining_time_in_millis() / 1000),
    )
