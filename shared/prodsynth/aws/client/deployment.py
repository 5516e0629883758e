"""A deployed stack, found by its name."""

import json
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import msgspec
import tomli_w
from botocore.exceptions import ClientError

from prodsynth.aws.client.results import read_results
from prodsynth.aws.clients import client, error_code
from prodsynth.aws.offer_path.withdrawal import ALLOW_SHRINK
from prodsynth.aws.storage.feed_versions import FeedState
from prodsynth.aws.storage.queues import Queue, new_id
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.stored_settings import SETTINGS_KEY
from prodsynth.errors import InputError, ProdsynthError
from prodsynth.records import RunResult
from prodsynth.settings import Settings

QUEUES = ("FEEDS", "OFFERS", "REVISIT", "RECONCILE", "CLUSTER", "FUSE")
IDLE_PAUSE_SECONDS = 0.5
COUNTS_LAG_SECONDS = 60
LONG_POLL_SECONDS = 1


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

    def upload_catalog(self, *paths: Path) -> None:
        self._replace("catalog", paths)

    def upload_matches(self, *paths: Path) -> None:
        self._replace("matches", paths)

    def upload_overrides(self, *paths: Path) -> None:
        self._replace("overrides", paths)

    def _replace(self, kind: str, paths: Sequence[Path]) -> None:
        """The files of an earlier upload go. Any that were put in the folder by other means stay."""
        inputs, first = self.resources.inputs, f"{kind}/{kind}"
        keys = [f"{first}-{number:03}" if number else first for number in range(len(paths))]
        for key, path in zip(keys, paths, strict=True):
            inputs.upload(key, path)
        for key in inputs.files(first):
            if key not in keys and re.fullmatch(rf"{first}-\d{{3}}", key):
                inputs.delete(key)

    def upload_settings(self, settings: Settings) -> None:
        self.resources.inputs.write_bytes(SETTINGS_KEY, tomli_w.dumps(msgspec.to_builtins(settings)).encode())

    def upload_feed(self, path: Path, merchant: str | None = None, *, allow_shrink: bool = False) -> str:
        key = feed_key(path, merchant)
        self.resources.inputs.upload(key, path, {ALLOW_SHRINK: "true"} if allow_shrink else None)
        return key

    def retrain(self, *, force: bool = False) -> str:
        machine = self.resources.names["RETRAIN_STATE_MACHINE"]
        request = json.dumps({"force": True} if force else {})
        return str(client("stepfunctions").start_execution(stateMachineArn=machine, input=request)["executionArn"])

    def wait_for(self, execution: str) -> Any:
        """The execution's output, once it has succeeded."""
        pause = 0.05
        while (state := client("stepfunctions").describe_execution(executionArn=execution))["status"] == "RUNNING":
            time.sleep(pause)
            pause = min(pause * 1.2, 2)
        if state["status"] != "SUCCEEDED":
            cause = _message_in(state.get("cause") or state["status"])
            raise InputError(cause) if state.get("error") == "InputError" else ProdsynthError(f"retraining: {cause}")
        return json.loads(state.get("output") or "{}")

    def feeds(self) -> list[FeedState]:
        return self.resources.feeds.all()

    def dead_letters(self) -> dict[str, int]:
        return {name.lower(): Queue(self.resources.names[f"{name}_DEAD_LETTERS"]).depth() for name in QUEUES}

    def backlog(self) -> dict[str, int]:
        """Without the fetchers' delayed messages, as a host may ask for a pause of a day."""
        return {name.lower(): self.resources.queue(name).depth(with_delayed=name != "REVISIT") for name in QUEUES}

    def wait_until_idle(self) -> None:
        """SQS's counts lag by up to a minute, so they must stay at zero for that long. An emulator's do not lag."""
        quiet = IDLE_PAUSE_SECONDS if _is_emulated() else COUNTS_LAG_SECONDS
        since = time.monotonic()
        while True:
            if any(self.backlog().values()):
                since = time.monotonic() + IDLE_PAUSE_SECONDS
            elif time.monotonic() - since >= quiet:
                return
            time.sleep(IDLE_PAUSE_SECONDS)

    def redrive(self) -> dict[str, int]:
        """Move the dead letters back to their queues, and count them."""
        names = self.resources.names
        return {name.lower(): _move(names[f"{name}_DEAD_LETTERS"], names[f"{name}_QUEUE"]) for name in QUEUES}

    def results(self) -> RunResult:
        return read_results(self.resources)


def _is_emulated() -> bool:
    return not (urlsplit(client("sqs").meta.endpoint_url).hostname or "").endswith(
        (".amazonaws.com", ".amazonaws.com.cn")
    )


def feed_key(path: Path, merchant: str | None) -> str:
    return f"feeds/{merchant}/{path.name}" if merchant else f"feeds/{path.name}"


def _move(source: str, target: str) -> int:
    """Until a long poll finds none, as SQS's count may lag. A message that has failed again meanwhile stays."""
    sqs, moved, seen = client("sqs"), 0, set()
    while messages := sqs.receive_message(
        QueueUrl=source,
        MaxNumberOfMessages=10,
        MessageSystemAttributeNames=["MessageGroupId"],
        WaitTimeSeconds=LONG_POLL_SECONDS,
    ).get("Messages"):
        for message in messages:
            if message["MessageId"] in seen:
                continue
            lane = message.get("Attributes", {}).get("MessageGroupId")
            fifo = {"MessageGroupId": lane, "MessageDeduplicationId": new_id()} if lane else {}
            # It keeps its id on its way to the dead letters.
            seen.add(sqs.send_message(QueueUrl=target, MessageBody=message["Body"], **fifo)["MessageId"])
            sqs.delete_message(QueueUrl=source, ReceiptHandle=message["ReceiptHandle"])
            moved += 1
    return moved


def _variable_name(output: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", output).upper()


def _message_in(cause: str) -> str:
    try:
        return str(json.loads(cause)["errorMessage"])
    except (ValueError, KeyError, TypeError):
        return cause
