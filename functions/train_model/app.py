"""Train a model on the shards' features."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, record_metrics
from prodsynth.aws.retraining.train import train_model
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    accepted = train_model(Workspace(resources.work, event["version"]), resources.models, event["shards"])
    record_metrics({"CorrespondencesAccepted": accepted})
