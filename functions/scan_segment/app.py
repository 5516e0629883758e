"""List the stored offers in one segment of their table."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger
from prodsynth.aws.retraining.sampling import scan_segment
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    scan_segment(resources, Workspace(resources.work, event["version"]), event["segment"])
