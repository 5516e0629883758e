"""Copy the catalog, the matches and the stored offers for one training."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger
from prodsynth.aws.resources import Resources
from prodsynth.aws.retraining.snapshot import snapshot_inputs


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    return {"version": snapshot_inputs(resources, event["execution"], event["started"])}
