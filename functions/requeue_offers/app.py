"""Queue the stored offers for a new model."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger
from prodsynth.aws.retraining.requeue import requeue_offers
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    after = requeue_offers(resources, event.get("requeue", {}).get("after"))
    return {"after": after, "more": after is not None}
