"""Copy the catalog, the matches and the verdicts for one training."""

from typing import Any

from aws_lambda_powertools.utilities.typing import LambdaContext

from prodsynth.aws.handling import Event, logger
from prodsynth.aws.retraining.sampling import SEGMENTS
from prodsynth.aws.retraining.snapshot import has_catalog, snapshot_inputs
from prodsynth.aws.storage.resources import Resources


@logger.inject_lambda_context
def handler(event: Event, context: LambdaContext) -> Any:
    resources = Resources.from_environment()
    request = event["input"] if isinstance(event["input"], dict) else {}
    if request.get("source") == "aws.events" and not has_catalog(resources):
        # The schedule starts with the stack, which may wait days for its catalog.
        return {"version": None, "published": False, "reason": "no catalog has been uploaded"}
    version = snapshot_inputs(resources, event["execution"], event["started"])
    return {"version": version, "force": request.get("force") is True, "segments": list(range(SEGMENTS))}
