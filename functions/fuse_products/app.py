"""Fuse clusters into the products table."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, process_together
from prodsynth.aws.offer_path.fuse import fuse_products
from prodsynth.aws.storage.queues import product_ids_in
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    return process_together(event, context, lambda bodies: fuse_products(resources, product_ids_in(bodies)))
