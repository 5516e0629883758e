"""Verify a trained model, and make it the one in use if it does no worse than the current one."""

from msgspec import DecodeError

from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.bucket import MissingObject
from prodsynth.aws.storage.models import Models, Pointer, Verdict
from prodsynth.learning.score import Score
from prodsynth.learning.scoring import Trial, score_on


def publish_model(workspace: Workspace, models: Models, force: bool) -> tuple[bool, str]:
    """Return whether the workspace's version is published, and why."""
    version = workspace.version
    card = models.card(version)  # only a whole version has one
    trials = workspace.read("trials", list[Trial])
    # Opened the way that the offer path will open it, with that function's dependencies.
    score = score_on(trials, models.reconciler(version))
    while True:  # if the pointer moves meanwhile, the model has a new rival
        pointer, tag = models.pointer()
        if pointer and version in pointer.published:  # a retry, and the offers have yet to be queued
            earlier = models.verdict(version)
            return True, earlier.reason if earlier else "already published"
        rival = pointer.version if pointer else None
        rival_score = _score_rival(models, rival, trials, force) if rival else None
        # A person's corrections outrank the history, which may hold the very errors that they correct.
        corrected = not force and rival is not None and models.card(rival).overrides != card.overrides
        compulsion = "forced" if force else "the overrides changed" if corrected else None
        accepted, reason = _judge(version, pointer, score, rival_score, compulsion)
        models.save_verdict(version, Verdict(reason, score, rival, rival_score))
        if not accepted or models.point(_advanced(pointer, version), tag):
            return accepted, reason


def _score_rival(models: Models, rival: str, trials: list[Trial], force: bool) -> Score | None:
    try:
        return score_on(trials, models.reconciler(rival)) if trials else None
    except (MissingObject, DecodeError, OSError, EOFError):
        if force:  # the way out when the model in use is lost or damaged
            return None
        raise


def _judge(
    version: str, pointer: Pointer | None, score: Score | None, rival: Score | None, compulsion: str | None
) -> tuple[bool, str]:
    if pointer is None:
        return True, "the first model"
    if version.partition("-")[0] <= pointer.rolled_back_at:
        return False, "its training began before the last rollback"
    if version < pointer.version:
        return False, f"{pointer.version} began later and is already in use"
    if score is None or rival is None:
        return True, compulsion or "no history is held out to compare on"
    figures = f"{score.overall:.3f} against {rival.overall:.3f} on {score.offers:,} held-out offers"
    if score.no_worse_than(rival):
        return True, f"no worse than {pointer.version}: {figures}"
    return bool(compulsion), f"{f'{compulsion}, though ' if compulsion else ''}worse than {pointer.version}: {figures}"


def _advanced(pointer: Pointer | None, version: str) -> Pointer:
    if pointer is None:
        return Pointer(version, published=(version,))
    fallbacks = (*pointer.fallbacks, pointer.version)
    return Pointer(version, fallbacks, (*pointer.published, version), pointer.rolled_back_at)
