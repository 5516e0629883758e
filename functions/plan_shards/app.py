"""Pack merchant-categories into shards."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger
from prodsynth.aws.retraining.shards import plan_shards
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    return plan_shards(Workspace(resources.work, event["version"]))
