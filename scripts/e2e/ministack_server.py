"""ministack on loopback, with IAM enforced, and the stacks that are deployed to it."""

import io
import json
import os
import socket
import subprocess
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from zipfile import ZipFile

import boto3
from samtranslator.yaml_helper import yaml_parse

ARTIFACTS = "artifacts"
START_SECONDS = 60
LEFT_OUT = {
    "AWS::CloudWatch::Alarm",  # ministack has no metric math
    "AWS::CloudWatch::Dashboard",  # it names the alarms
    "AWS::S3::BucketPolicy",  # ours demand TLS, which loopback lacks
}


@dataclass(frozen=True)
class Ministack:
    url: str
    environment: dict[str, str]  # for commands that talk to it

    def client(self, service: str, key: str = "test", secret: str = "test") -> Any:
        return boto3.client(
            service, "us-east-1", endpoint_url=self.url, aws_access_key_id=key, aws_secret_access_key=secret
        )

    def call(self, *command: str | Path, cwd: Path) -> str:
        done = subprocess.run(command, cwd=cwd, env=self.environment, capture_output=True, text=True, timeout=600)
        if done.returncode:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
        return done.stdout

    def package(self, build: Path) -> str:
        """Upload what `sam build` wrote, and return its template."""
        template = yaml_parse((build / "template.yaml").read_text(encoding="utf-8"))
        resources = {name: one for name, one in template["Resources"].items() if one["Type"] not in LEFT_OUT}
        for properties in (one["Properties"] for one in resources.values()):
            for event in properties.get("Events", {}).values():
                if "ScalingConfig" in event["Properties"]:  # ministack would leave a parameter's number a text
                    event["Properties"]["ScalingConfig"] = {"MaximumConcurrency": 2}
            if isinstance(properties.get("MemorySize"), dict):  # likewise
                properties["MemorySize"] = 3008
            for field in properties.keys() & {"CodeUri", "ContentUri", "DefinitionUri"}:
                path, key = build / properties[field], uuid.uuid4().hex
                self.client("s3").put_object(
                    Bucket=ARTIFACTS, Key=key, Body=_zipped(path) if path.is_dir() else path.read_bytes()
                )
                properties[field] = f"s3://{ARTIFACTS}/{key}"
        # On AWS the first action covers the second, but ministack wants both named.
        text = json.dumps(template | {"Resources": resources})
        return text.replace('["sqs:SendMessage"]', '["sqs:SendMessage", "sqs:SendMessageBatch"]')

    def deploy(self, template: str, name: str, action: Literal["create", "update"] = "create") -> str:
        """Return the stack's id."""
        cloudformation = self.client("cloudformation")
        getattr(cloudformation, f"{action}_stack")(
            StackName=name, TemplateBody=template, Capabilities=["CAPABILITY_IAM", "CAPABILITY_AUTO_EXPAND"]
        )
        cloudformation.get_waiter(f"stack_{action}_complete").wait(StackName=name, WaiterConfig={"Delay": 1})
        return str(cloudformation.describe_stacks(StackName=name)["Stacks"][0]["StackId"])

    def delete(self, name: str) -> None:
        cloudformation = self.client("cloudformation")
        cloudformation.delete_stack(StackName=name)
        cloudformation.get_waiter("stack_delete_complete").wait(StackName=name, WaiterConfig={"Delay": 1})


@contextmanager
def running(python: Path, folder: Path) -> Iterator[Ministack]:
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
            stack = Ministack(url, environment)
            stack.client("s3").create_bucket(Bucket=ARTIFACTS)
            yield stack
        finally:
            server.terminate()


def _zipped(folder: Path) -> bytes:
    """Uncompressed, which saves minutes."""
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            archive.write(path, path.relative_to(folder))
    return buffer.getvalue()


def _wait_for(port: int) -> None:
    for _ in range(START_SECONDS * 5):
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.2)
    raise SystemExit("ministack did not start")
