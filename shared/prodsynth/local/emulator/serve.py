"""Keeps the stack on moto up, and its queues moving."""

import threading
from collections.abc import Callable

from botocore.exceptions import BotoCoreError, ClientError

from prodsynth.aws.client.deployment import Deployment
from prodsynth.local.emulator.gateway import listen, serving
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.local.emulator.on_moto import parameters_for
from prodsynth.settings import Settings

IDLE_SECONDS = 0.2
TROUBLE_SECONDS = 5


def serve(port: int, settings: Settings, report: Callable[[str], None], stop: threading.Event) -> None:
    """Run until `stop` is set. Nothing is kept."""
    with listen(port) as listener, MotoStack(parameters_for(settings)) as stack:
        Deployment.find(stack.name).upload_settings(settings)
        with serving(stack, listener) as url:
            report(f"The stack {stack.name} is up at {url}. It keeps nothing once stopped; Ctrl-C stops it.")
            while not stop.is_set():
                try:
                    busy = any(stack.poller.deliver(source) for source in stack.poller.sources)
                except (BotoCoreError, ClientError) as error:  # such as a queue that the user purged
                    report(f"error: polling the queues: {error}")
                    stop.wait(TROUBLE_SECONDS)
                    continue
                while stack.lambdas.failures:
                    report(f"error: {stack.lambdas.failures.popleft()}")
                if not busy:
                    stop.wait(IDLE_SECONDS)
