"""Measure the features of one shard's merchant-categories."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, record_metrics
from prodsynth.aws.retraining.shards import measure_shard
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    record_metrics({"GroupsMeasured": measure_shard(Workspace(resources.work, event["version"]), event["shard"])})
