"""The moto runner: one run through the whole stack, used as a deployed one would be."""

from collections.abc import Sequence
from pathlib import Path

from prodsynth.aws.client.deployment import Deployment
from prodsynth.errors import InputError, ProdsynthError
from prodsynth.evaluation.baselines import BASELINES
from prodsynth.feeds.inputs import Paths, listed, read_known
from prodsynth.feeds.offers import read_offers
from prodsynth.local.cores import rare_collections
from prodsynth.local.direct import check_matcher
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.local.emulator.template import as_text
from prodsynth.records import RunResult
from prodsynth.settings import Settings
from prodsynth.work.progress import Progress, silent


def run_on_moto(
    catalog: Paths,
    matches: Paths,
    feeds: Sequence[Path],
    settings: Settings,
    progress: Progress = silent,
    overrides: Paths = None,
) -> RunResult:
    check_matcher(settings.matcher)
    if settings.matcher in BASELINES:
        raise ProdsynthError(f"the matcher {settings.matcher!r} is a baseline, which the stack lacks: use --on direct")
    # The stack would refuse the same files, but later, and by their S3 keys.
    read_known(catalog, matches, overrides)
    _check_feeds(feeds, settings, progress)
    progress("Creating the stack", 0, None)
    with rare_collections(), MotoStack(parameters_for(settings)) as stack:
        deployment = Deployment.find(stack.name)
        progress("Creating the stack", 1, 1)

        deployment.upload_settings(settings)
        deployment.upload_catalog(*listed(catalog))
        deployment.upload_matches(*listed(matches))
        deployment.upload_overrides(*listed(overrides))
        _upload_feeds(deployment, feeds)
        _drain(stack, deployment, "Ingesting offers", progress)
        for state in deployment.feeds():
            if state.problem:
                raise InputError(state.problem)

        _retrain(stack, deployment, progress)
        _drain(stack, deployment, "Synthesizing products", progress)

        progress("Reading results", 0, None)
        result = deployment.results()
        progress("Reading results", 1, 1)
        return result


def parameters_for(settings: Settings) -> dict[str, str]:
    values = {
        "FetchPages": settings.fetch.enabled,
        "RequestsPerSecond": settings.fetch.requests_per_second,
        "AllowPrivateHosts": settings.fetch.allow_private_hosts,
        "UserAgent": settings.fetch.user_agent,
        "FreshDays": settings.fetch.fresh_days,
        "MinConfidence": settings.min_confidence,
        "MinReadiness": settings.min_readiness,
    }
    return {name: as_text(value) for name, value in values.items()}


def _check_feeds(feeds: Sequence[Path], settings: Settings, progress: Progress) -> None:
    for done, feed in enumerate(feeds, 1):
        for _ in read_offers(feed, columns=settings.columns):
            pass
        progress("Checking feeds", done, len(feeds))


def _upload_feeds(deployment: Deployment, feeds: Sequence[Path]) -> None:
    names = set()
    for number, feed in enumerate(feeds, 1):
        if feed.name in names:
            # Under the same key it would replace its namesake. The empty folder name means "no merchant".
            deployment.resources.inputs.upload(f"feeds//{number}/{feed.name}", feed)
        else:
            deployment.upload_feed(feed)
        names.add(feed.name)


def _drain(stack: MotoStack, deployment: Deployment, stage: str, progress: Progress) -> None:
    batches = 0

    def count_batch(function: str) -> None:
        nonlocal batches
        batches += 1
        progress(stage, batches, None)

    stack.drain(count_batch)
    progress(stage, batches, batches)
    if dead := [f"{count} in {queue}" for queue, count in deployment.dead_letters().items() if count]:
        cause = f"; the last error was in {stack.failures[-1]}" if stack.failures else ""
        raise ProdsynthError(f"the stack gave up on some messages ({', '.join(dead)}){cause}")


def _retrain(stack: MotoStack, deployment: Deployment, progress: Progress) -> None:
    progress("Learning", 0, None)
    stack.lambdas.failures.clear()  # retries overcame these
    try:
        deployment.wait_for(deployment.retrain())
    except ProdsynthError:
        for failure in stack.failures:
            if isinstance(failure.error, ProdsynthError):
                raise failure.error from None  # in the direct runner's words
        raise
    progress("Learning", 1, 1)
