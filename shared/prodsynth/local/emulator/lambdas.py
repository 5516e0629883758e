"""Runs the stack's handlers in this process, each with its own environment and log."""

import importlib.util
import io
import json
import logging
import sys
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aws_lambda_powertools.logging.formatter import BasePowertoolsFormatter

from prodsynth.errors import ProdsynthError
from prodsynth.local.emulator.environment import variables

Handler = Callable[[Any, Any], Any]

KEPT_LOG_LINES = 10_000
KEPT_FAILURES = 1_000


@dataclass(frozen=True)
class Function:
    logical_id: str
    arn: str
    folder: Path
    handler: str  # such as "app.handler"
    environment: dict[str, str]
    timeout_seconds: int
    memory_mb: int

    @property
    def name(self) -> str:
        return self.arn.rpartition(":")[2]


@dataclass(frozen=True)
class Failure:
    function: str
    cause: str
    error: Exception | None = None  # None if the handler only logged it

    def __str__(self) -> str:
        return f"{self.function}: {self.cause}"


@dataclass
class Context:
    """The part of Lambda's context object that handlers and Powertools read. The deadline is not enforced."""

    function_name: str
    invoked_function_arn: str
    memory_limit_in_mb: int
    deadline: float
    function_version: str = "$LATEST"
    aws_request_id: str = field(default_factory=lambda: str(uuid.uuid4()))

    def get_remaining_time_in_millis(self) -> int:
        return max(0, int((self.deadline - time.monotonic()) * 1000))


class Lambdas:
    def __init__(self, functions: Iterable[Function]) -> None:
        self.functions = {function.logical_id: function for function in functions}
        self.running: str | None = None  # tells a botocore hook whose call it sees
        self.log: deque[tuple[str, str]] = deque(maxlen=KEPT_LOG_LINES)  # logical id, line; metrics too
        self.failures: deque[Failure] = deque(maxlen=KEPT_FAILURES)
        self._handlers: dict[str, Handler] = {}
        self._one_at_a_time = threading.RLock()  # the environment and standard output belong to the process
        self._closed = False

    def invoke(self, logical_id: str, event: Any) -> Any:
        """Return the handler's result, or raise its error. Event and result pass through JSON, as on Lambda."""
        function = self.functions[logical_id]
        with self._one_at_a_time:
            if self._closed:
                raise ProdsynthError("the local stack has been shut down")
            output = io.StringIO()
            caller, self.running = self.running, logical_id
            raised = []
            try:
                return self._run(function, event, output)
            except Exception as error:
                raised.append(Failure(logical_id, _one_line(type(error).__name__, str(error)), error))
                raise
            finally:
                self.running = caller
                lines = output.getvalue().splitlines()
                self.log.extend((logical_id, line) for line in lines)
                self.failures.extend([Failure(logical_id, cause) for cause in _logged_errors(lines)] + raised)

    def invoke_by_name(self, name: str, event: Any) -> Any:
        [logical_id] = (function.logical_id for function in self.functions.values() if function.name == name)
        return self.invoke(logical_id, event)

    def close(self) -> None:
        """Wait for the running handler and refuse any other: once moto is gone, its calls would go to AWS."""
        self._closed = True
        with self._one_at_a_time:
            pass

    def _run(self, function: Function, event: Any, output: io.StringIO) -> Any:
        provided = {
            "AWS_LAMBDA_FUNCTION_NAME": function.name,
            "AWS_LAMBDA_FUNCTION_MEMORY_SIZE": str(function.memory_mb),
        }
        with variables(provided | function.environment):
            if function.logical_id not in self._handlers:
                self._handlers[function.logical_id] = _load(function)
            deadline = time.monotonic() + function.timeout_seconds
            context = Context(function.name, function.arn, function.memory_mb, deadline)
            with _captured(output):
                result = self._handlers[function.logical_id](json.loads(json.dumps(event)), context)
        return json.loads(json.dumps(result))


def _load(function: Function) -> Handler:
    module_name, _, attribute = function.handler.rpartition(".")
    path = function.folder / f"{module_name}.py"
    spec = importlib.util.spec_from_file_location(f"{function.logical_id}_{module_name}", path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    handler: Handler = getattr(module, attribute)
    return handler


@contextmanager
def _captured(output: io.StringIO) -> Iterator[None]:
    """Metrics are printed, but a Powertools logger holds on to the stream that it was created with."""
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(output))
        for logger in list(logging.root.manager.loggerDict.values()):
            for handler in getattr(logger, "handlers", ()):
                if isinstance(handler.formatter, BasePowertoolsFormatter) and hasattr(handler, "stream"):
                    stack.callback(setattr, handler, "stream", handler.stream)
                    handler.stream = output
        yield


def _logged_errors(lines: list[str]) -> Iterator[str]:
    """A handler that reports a partial batch failure raises nothing, so its log holds the only cause."""
    for line in lines:
        if line.startswith('{"level":') and '"exception_name"' in line:
            entry = json.loads(line)
            if "exception_name" in entry:
                yield _one_line(entry["exception_name"], entry.get("stack_trace", {}).get("value", entry["message"]))


def _one_line(error_type: str, message: str) -> str:
    # A batch error's message is a list of tracebacks, which ends with a cause.
    last_line = message.strip().rpartition("\n")[2]
    return f"{error_type}: {last_line}"
