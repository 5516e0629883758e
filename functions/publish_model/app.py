"""Publish a model, unless it does worse than the one in use."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger, record_metrics
from prodsynth.aws.retraining.publish import publish_model
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    version = event["version"]
    published, reason = publish_model(Workspace(resources.work, version), resources.models, event["force"])
    record_metrics({"ModelsPublished": int(published), "ModelsRefused": int(not published)})
    logger.info("model judged", version=version, published=published, reason=reason)
    return {"version": version, "published": published, "reason": reason}
