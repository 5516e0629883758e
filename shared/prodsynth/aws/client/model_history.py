"""The stored models, and going back to an earlier one."""

import json
from datetime import UTC, datetime

from botocore.exceptions import BotoCoreError, ClientError
from msgspec import Struct

from prodsynth.aws.clients import client
from prodsynth.aws.storage.models import Pointer, stamp
from prodsynth.aws.storage.resources import Resources
from prodsynth.errors import InputError, ProdsynthError


class ModelSummary(Struct, frozen=True):
    version: str
    current: bool
    published: bool  # it is in use, or has been
    score: float | None  # on the history that was held out when it was trained
    note: str


def list_models(resources: Resources) -> list[ModelSummary]:
    """Newest first."""
    models = resources.models
    pointer = models.pointer()[0] or Pointer("")
    summaries = []
    for version in reversed(models.versions()):
        verdict = models.verdict(version)
        score = round(verdict.score.overall, 3) if verdict and verdict.score else None
        note = verdict.reason if verdict else "trained, but not judged"
        summaries.append(ModelSummary(version, version == pointer.version, version in pointer.published, score, note))
    return summaries


def rollback(resources: Resources, version: str | None = None) -> tuple[str, str]:
    """Put a stored version in use, by default the one that the current one replaced.

    Return it, and the ARN of the execution that reconciles the stored offers again.
    """
    models = resources.models
    pointer, tag = models.pointer()
    if pointer is None:
        raise InputError("no model has been published, so there is nothing to roll back")
    if version is None:
        if not pointer.fallbacks:
            raise InputError(f"no model was published before {pointer.version}; name the version to use")
        version = pointer.fallbacks[-1]
    if version not in models.versions():
        raise InputError(f"there is no model {version!r}; `prodsynth model list` shows the versions")
    if not models.point(_rolled_back(pointer, version), tag):
        raise ProdsynthError("the model in use changed just now, so nothing was rolled back; look again and retry")
    try:
        started = client("stepfunctions").start_execution(
            stateMachineArn=resources.names["RETRAIN_STATE_MACHINE"], input=json.dumps({"rollback": version})
        )
    except (BotoCoreError, ClientError) as error:
        raise ProdsynthError(
            f"{version} is in use, but the stored offers were not queued for it ({error}); "
            "roll back again, naming that version"
        ) from error
    return version, str(started["executionArn"])


def _rolled_back(pointer: Pointer, version: str) -> Pointer:
    line = (*pointer.fallbacks, pointer.version)
    return Pointer(
        version,
        fallbacks=line[: line.index(version)] if version in line else line,
        published=tuple(sorted({*pointer.published, version})),
        rolled_back_at=stamp(datetime.now(UTC)),
    )
