"""Draw the offers that one training learns from."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger
from prodsynth.aws.retraining.sampling import sample_offers
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    sample_offers(resources, Workspace(resources.work, event["version"]))
