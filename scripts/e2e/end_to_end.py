"""Deploys the built artifacts on ministack: the README's walk-through, an upgrade, and both restores."""

import argparse
import re
import shlex
import sys
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from botocore.exceptions import ClientError
from ministack_server import Ministack, running

import prodsynth
from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.client.restore import parts_of, restore_from
from prodsynth.aws.clients import Endpoint, reaching
from prodsynth.demo.sample import make_sample, write_sample

CHECKOUT = Path(__file__).resolve().parents[2]
PRODSYNTH = Path(sys.executable).parent / "prodsynth"


def require(holds: object, claim: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def walk_through(aws: Ministack, name: str, sample: Path) -> None:
    blocks = re.findall(r"```sh\n(.*?)```", (CHECKOUT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    [script] = (block for block in blocks if "prodsynth upload" in block)
    for words in (shlex.split(line, comments=True) for line in script.splitlines()):
        if words[:1] == ["prodsynth"]:
            aws.call(PRODSYNTH, *words[1:], "--stack", name, cwd=sample)


def products(aws: Ministack, name: str) -> dict[str, Any]:
    stack = prodsynth.connect(name, endpoint_url=aws.url, region="us-east-1")
    status = stack.status(wait=True)
    require(not any(status.dead_letters.values()), f"{name} has no dead letters")
    return {product.id: product for product in stack.results().products}


def check_enforcement(aws: Ministack) -> None:
    """Or all that follows would say nothing about the roles."""
    iam = aws.client("iam")
    iam.create_user(UserName="nobody")
    key = iam.create_access_key(UserName="nobody")["AccessKey"]
    try:
        aws.client("dynamodb", key["AccessKeyId"], key["SecretAccessKey"]).list_tables()
    except ClientError as error:
        require("AccessDenied" in str(error), "a call without a policy is refused")
    else:
        require(False, "a call without a policy is refused")


def check_new_stack(aws: Ministack, build: str, sample: Path) -> None:
    stack_id = aws.deploy(build, "prodsynth")
    walk_through(aws, "prodsynth", sample)
    made = products(aws, "prodsynth")
    feeds = [path for path in sorted(sample.glob("*.jsonl")) if path.name != "catalog.jsonl"]
    direct = prodsynth.run(catalog=sample / "catalog.jsonl", matches=sample / "matches.csv", feeds=feeds)
    require(made and made == {one.id: one for one in direct.products}, "its products are the direct runner's")

    moment = datetime.now(UTC)
    time.sleep(2)
    outputs = aws.client("cloudformation").describe_stacks(StackName="prodsynth")["Stacks"][0]["Outputs"]
    [work] = (output["OutputValue"] for output in outputs if output["OutputKey"] == "WorkBucket")
    aws.client("s3").delete_object(Bucket=work, Key="models/current")
    aws.call(PRODSYNTH, "restore", "--at", moment.isoformat(), cwd=sample)
    restored = prodsynth.connect(endpoint_url=aws.url, region="us-east-1").status().model
    require(restored and products(aws, "prodsynth") == made, "restore --at brings a deleted model back")

    with reaching(Endpoint(aws.url, "us-east-1")):
        parts = parts_of(stack_id)  # now, as ministack forgets a deleted stack's, which AWS does not
        aws.delete("prodsynth")
        aws.deploy(build, "successor")
        restore_from(Deployment.find("successor"), parts)
    require(products(aws, "successor") == made, "a restore gives a new stack the deleted one's products")
    aws.delete("successor")


def check_upgrade(aws: Ministack, released: str, build: str, sample: Path) -> None:
    aws.deploy(released, "upgraded")
    walk_through(aws, "upgraded", sample)
    before = products(aws, "upgraded")
    aws.deploy(build, "upgraded", "update")
    require(before and products(aws, "upgraded") == before, "the release's products open unchanged after the upgrade")
    aws.call(PRODSYNTH, "retrain", "--force", "--stack", "upgraded", cwd=sample)
    after = products(aws, "upgraded")
    stack = prodsynth.connect("upgraded", endpoint_url=aws.url, region="us-east-1")
    require(all(map(stack.get, before)), "every earlier id still resolves after a retraining")
    require(any(product.ready for product in after.values()), "and products are ready")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, meaning in (
        ("build", "what `sam build` wrote"),
        ("released", "the same for the release"),
        ("python", "an interpreter of the Lambda runtime's version that has ministack"),
        ("folder", "a new folder for the sample and the log"),
    ):
        parser.add_argument(name, type=lambda text: Path(text).absolute(), help=meaning)
    given = parser.parse_args()
    write_sample(make_sample(products_per_category=12), sample := given.folder / "sample")
    with running(given.python, given.folder) as aws:
        check_enforcement(aws)
        build = aws.package(given.build)
        check_new_stack(aws, build, sample)
        check_upgrade(aws, aws.package(given.released), build, sample)


if __name__ == "__main__":
    main()
