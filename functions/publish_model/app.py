"""Verify a model and publish it."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, record_metrics
from prodsynth.aws.resources import Resources
from prodsynth.aws.retraining.publish import publish_model


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    published = publish_model(resources.models, event["version"])
    record_metrics({"ModelsPublished": int(published)})
    return {"version": event["version"], "published": published}
