"""template.yaml, deployed in moto inside this process."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from moto import mock_aws
from moto.stepfunctions.parser.utils import TMP_THREADS

from prodsynth.aws.clients import client
from prodsynth.local.emulator.environment import dummy_account
from prodsynth.local.emulator.lambdas import Failure, Lambdas
from prodsynth.local.emulator.moto_patches import patched
from prodsynth.local.emulator.polling import EventSource, Poller
from prodsynth.local.emulator.provision import provision
from prodsynth.local.emulator.template import find_template, translate

_STATE_THREAD_SECONDS = 5


class MotoStack:
    """A context manager. Inside it, every boto3 client of the process talks to moto, so open one at a time.

    State machines run in the background once started; queues move only during `drain`.
    """

    name = "prodsynth"
    outputs: dict[str, str]
    lambdas: Lambdas
    poller: Poller

    def __init__(self, parameters: Mapping[str, str] = {}, template: Path | None = None) -> None:
        self._parameters = dict(parameters)
        self._template = template or find_template()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(dummy_account())
            stack.enter_context(mock_aws(config={"stepfunctions": {"execute_state_machine": True}}))
            stack.enter_context(patched(lambda name, event: self.lambdas.invoke_by_name(name, event)))
            client.cache_clear()
            stack.callback(client.cache_clear)

            provisioned = provision(self.name, translate(self._template, self._parameters), self._parameters)
            self.outputs = provisioned.outputs
            self._resolve = provisioned.resolve
            self.lambdas = Lambdas(provisioned.functions)
            self.poller = Poller(provisioned.event_sources, self.lambdas)
            stack.callback(self._stop_work)
            self._teardown = stack.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._teardown.close()

    def drain(self, on_batch: Callable[[str], None] | None = None) -> None:
        """Deliver messages until the queues are idle. One that keeps failing ends in its dead-letter queue."""
        self.poller.drain(on_batch)

    def invoke(self, logical_id: str, event: Any) -> Any:
        return self.lambdas.invoke(logical_id, event)

    def ref(self, logical_id: str) -> str:
        """What `Ref` gives in the template: a queue's URL, a bucket's or table's name, a state machine's ARN."""
        return str(self._resolve({"Ref": logical_id}))

    def source(self, queue: str) -> EventSource:
        """The event source that reads the queue with this logical id."""
        [found] = (source for source in self.poller.sources if source.queue_url == self.ref(queue))
        return found

    @property
    def failures(self) -> list[Failure]:
        """The errors that handlers raised or logged, oldest first, including those that a retry overcame."""
        return list(self.lambdas.failures)

    def _stop_work(self) -> None:
        """An unfinished execution fails at its next task. Its threads must end while moto still answers them."""
        self.lambdas.close()
        while TMP_THREADS:
            thread = TMP_THREADS.pop()
            if thread.is_alive():
                thread.join(_STATE_THREAD_SECONDS)
