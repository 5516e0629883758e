"""Answer the HTTP API's requests for products."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.client.queries import Queries
from prodsynth.aws.handling import Event, logger
from prodsynth.aws.http_api import make_api
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    return make_api(Queries(Resources.from_environment())).resolve(event, context)
