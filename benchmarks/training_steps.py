"""Each retraining step's time and peak memory on a case, against its Lambda's limits. Linux only.

moto runs the state machine, and each invocation is a process of its own whose buckets and tables are a folder.
"""

import argparse
import json
import os
import subprocess
import sys
import threading
import time
from collections import defaultdict
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

from measuring import Usage, skip_without
from meter import LATENCY_SECONDS
from stand_ins import kept_in

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.clients import client
from prodsynth.aws.retraining.sampling import SEGMENTS, Names
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.rows import StoredOffer
from prodsynth.feeds.offers import read_offers
from prodsynth.local.emulator.lambdas import Function
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.records import Offer

MAX_PAYLOAD_BYTES, MAX_EVENTS = 256 * 1024, 25_000
COPIES = 12  # of the paper's 856,781 offers, which makes ten million
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # these functions have under two cores


def store(case: Path, deployment: Deployment) -> int:
    deployment.upload_catalog(case / "catalog.jsonl")
    deployment.upload_matches(case / "matches.csv")
    offers, count = (row for row in read_offers(case / "offers.jsonl.gz") if isinstance(row, Offer)), 0
    while batch := list(islice(offers, 1000)):
        deployment.resources.offers.put({offer.ref: StoredOffer(offer.ref, {"feeds/case": offer}) for offer in batch})
        count += len(batch)
    return count


class Steps:
    def __init__(self, functions: dict[str, Function], folder: Path) -> None:
        self._functions, self._folder = functions, folder
        self._one_at_a_time = threading.Lock()
        self._calls: defaultdict[str, list[tuple[Usage, float]]] = defaultdict(list)

    def invoke(self, name: str, event: Any) -> Any:
        function = self._functions[name]
        call = {"event": event, "memory_mb": function.memory_mb, "timeout_seconds": function.timeout_seconds}
        command = [
            sys.executable,
            Path(__file__).with_name("training_step.py"),
            self._folder,
            function.folder / "app.py",
        ]
        with self._one_at_a_time:
            (self._folder / "call.json").write_text(json.dumps(call))
            start = time.perf_counter()
            environment = os.environ | function.environment | ONE_THREAD
            subprocess.run(list(map(str, command)), env=environment, stdout=subprocess.DEVNULL, check=True)
            seconds = time.perf_counter() - start
            answer = json.loads((self._folder / "answer.json").read_bytes())
        waiting = sum(LATENCY_SECONDS[service] * count for service, count in answer["requests"].items())
        self._calls[name].append((Usage(seconds, answer["mebibytes"]), waiting))
        return answer["result"]

    def report(self) -> None:
        for name, calls in self._calls.items():
            function = self._functions[name]
            longest, waiting = max(calls)
            print(
                f"  {function.folder.name} x{len(calls)}: at most {longest.seconds:.1f} s of {function.timeout_seconds}"
                f" (and an assumed {waiting:.0f} s of latency),"
                f" {max(usage.mebibytes for usage, _ in calls):,.0f} MiB of {function.memory_mb:,}"
            )


def report_history(execution: str) -> None:
    pages = client("stepfunctions").get_paginator("get_execution_history").paginate(executionArn=execution)
    events = [event for page in pages for event in page["events"]]
    details = (value for event in events for name, value in event.items() if name.endswith("EventDetails"))
    largest = max(len(detail.get(side, "").encode()) for detail in details for side in ("input", "output"))
    print(f"  largest payload: {largest:,} bytes of {MAX_PAYLOAD_BYTES:,}")
    print(f"  history: {len(events):,} events of {MAX_EVENTS:,}")


def draw_from_more(steps: Steps, deployment: Deployment, folder: Path) -> None:
    """Each name is repeated under other ids, which the table lacks, so the drawn rows are mostly not read."""
    with kept_in(folder):
        [version] = deployment.resources.models.versions()
        workspace, count = Workspace(deployment.resources.work, version), 0
        for key in (f"names/{number}" for number in range(SEGMENTS)):
            names = workspace.read(key, Names)
            copies = (f"-{copy}" if copy else "" for copy in range(COPIES))
            workspace.write(key, [(shop, one + end, kind) for end in copies for shop, one, kind in names])
            count += COPIES * len(names)
    print(f"Drawing the sample from {count:,} names:")
    steps.invoke("SampleOffersFunction", {"version": version})
    steps.report()


def main(case: Path, folder: Path) -> None:
    with MotoStack() as stack:
        deployment, steps = Deployment.find(stack.name), Steps(stack.lambdas.functions, folder)
        with kept_in(folder):
            print(f"Retraining on {case.name}, {store(case, deployment):,} offers:", flush=True)
        with mock.patch.object(stack.lambdas, "invoke", steps.invoke):
            try:
                deployment.wait_for(execution := deployment.retrain())
            finally:
                steps.report()
        report_history(execution)
        draw_from_more(Steps(stack.lambdas.functions, folder), deployment, folder)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    arguments = parser.parse_args()
    skip_without(arguments.case, Path("/proc/self/status"))
    with TemporaryDirectory() as temporary:
        main(arguments.case, Path(temporary))
