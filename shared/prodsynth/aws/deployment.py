"""A deployed stack, found by its name."""

import json
import re
import time
from dataclasses import dataclass
from pathlib import Path

import msgspec
import tomli_w
from botocore.exceptions import ClientError

from prodsynth.aws.clients import client, error_code
from prodsynth.aws.feed_versions import FeedState
from prodsynth.aws.queues import Queue
from prodsynth.aws.resources import Resources
from prodsynth.aws.results import read_results
from prodsynth.aws.stored_settings import SETTINGS_KEY
from prodsynth.errors import InputError, ProdsynthError
from prodsynth.records import RunResult
from prodsynth.settings import Settings

QUEUES = ("FEEDS", "OFFERS", "REVISIT", "RECONCILE", "CLUSTER", "FUSE")


@dataclass(frozen=True)
class Deployment:
    resources: Resources

    @classmethod
    def find(cls, stack_name: str) -> "Deployment":
        try:
            stack = client("cloudformation").describe_stacks(StackName=stack_name)["Stacks"][0]
        except ClientError as error:
            if error_code(error) == "ValidationError":
                raise ProdsynthError(f"there is no stack named {stack_name!r} in this account and region") from error
            raise
        outputs = {_variable_name(output["OutputKey"]): output["OutputValue"] for output in stack.get("Outputs", [])}
        if "RETRAIN_STATE_MACHINE" not in outputs:
            raise ProdsynthError(f"the stack {stack_name!r} is not a prodsynth stack, or is not deployed yet")
        return cls(Resources(outputs))

    def upload_catalog(self, path: Path) -> None:
        self.resources.inputs.upload("catalog/catalog", path)

    def upload_matches(self, path: Path) -> None:
        self.resources.inputs.upload("matches/matches", path)

    def upload_settings(self, settings: Settings) -> None:
        self.resources.inputs.write_bytes(SETTINGS_KEY, tomli_w.dumps(msgspec.to_builtins(settings)).encode())

    def upload_feed(self, path: Path, merchant: str | None = None) -> str:
        key = f"feeds/{merchant}/{path.name}" if merchant else f"feeds/{path.name}"
        self.resources.inputs.upload(key, path)
        return key

    def retrain(self) -> str:
        machine = self.resources.names["RETRAIN_STATE_MACHINE"]
        return str(client("stepfunctions").start_execution(stateMachineArn=machine)["executionArn"])

    def wait_for(self, execution: str) -> None:
        pause = 0.05
        while (state := client("stepfunctions").describe_execution(executionArn=execution))["status"] == "RUNNING":
            time.sleep(pause)
            pause = min(pause * 1.2, 2)
        if state["status"] != "SUCCEEDED":
            cause = _message_in(state.get("cause") or state["status"])
            raise InputError(cause) if state.get("error") == "InputError" else ProdsynthError(f"retraining: {cause}")

    def feeds(self) -> list[FeedState]:
        return self.resources.feeds.all()

    def dead_letters(self) -> dict[str, int]:
        return {name.lower(): Queue(self.resources.names[f"{name}_DEAD_LETTERS"]).depth() for name in QUEUES}

    def results(self) -> RunResult:
        return read_results(self.resources)


def _variable_name(output: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", output).upper()


def _message_in(cause: str) -> str:
    try:
        return str(json.loads(cause)["errorMessage"])
    except (ValueError, KeyError, TypeError):
        return cause
