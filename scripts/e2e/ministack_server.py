"""ministack on loopback, with IAM enforced, and stacks deployed to it as `sam deploy` does."""

import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import boto3

ARTIFACTS = "artifacts"
START_SECONDS = 60


@dataclass(frozen=True)
class Ministack:
    url: str
    environment: dict[str, str]  # for commands that talk to it
    sam: Path

    def client(self, service: str, key: str = "test", secret: str = "test") -> Any:
        return boto3.client(
            service, "us-east-1", endpoint_url=self.url, aws_access_key_id=key, aws_secret_access_key=secret
        )

    def call(self, *command: str | Path, cwd: Path) -> str:
        done = subprocess.run(command, cwd=cwd, env=self.environment, capture_output=True, text=True, timeout=1200)
        if done.returncode:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
        return done.stdout

    def deploy(self, build: Path, name: str) -> str:
        """Create or update the stack, and return its id."""
        options = ["--stack-name", name, "--s3-bucket", ARTIFACTS, "--capabilities", "CAPABILITY_IAM"]
        self.call(self.sam, "deploy", "--template-file", "template.yaml", *options, cwd=build)
        return str(self.client("cloudformation").describe_stacks(StackName=name)["Stacks"][0]["StackId"])

    def delete(self, name: str) -> None:
        cloudformation = self.client("cloudformation")
        cloudformation.delete_stack(StackName=name)
        cloudformation.get_waiter("stack_delete_complete").wait(StackName=name, WaiterConfig={"Delay": 1})


@contextmanager
def running(python: Path, sam: Path, folder: Path) -> Iterator[Ministack]:
    """`python` has ministack, and runs the Lambdas. The log and all temporary files go into `folder`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("AWS_", "PYTHON"))} | {
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_ENDPOINT_URL": url,
        "SAM_CLI_TELEMETRY": "0",
        "TMPDIR": str(folder),
        "no_proxy": "127.0.0.1,localhost",
    }
    own = {
        "BIND_HOST": "127.0.0.1",
        "GATEWAY_PORT": str(port),
        "AUTH": "true",
        "SFTP_ENABLED": "0",
        "IOT_MTLS_ENABLED": "0",
    }
    with (
        (folder / "ministack.log").open("w") as log,
        subprocess.Popen([python, "-m", "ministack"], env=environment | own, stdout=log, stderr=log) as server,
    ):
        try:
            _wait_for(port)
            stack = Ministack(url, environment, sam)
            stack.client("s3").create_bucket(Bucket=ARTIFACTS)
            yield stack
        finally:
            server.terminate()


def _wait_for(port: int) -> None:
    for _ in range(START_SECONDS * 5):
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.2)
    raise SystemExit("ministack did not start")
