"""Bring back a stack's data: as it was at some moment, or as a deleted stack left it.

Recovery makes new tables, and a new stack does too. So the rows are copied into those that the stack uses.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from datetime import datetime
from typing import Any

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.client.resync import resync
from prodsynth.aws.clients import client
from prodsynth.aws.storage.bucket import Bucket
from prodsynth.aws.storage.queues import new_id
from prodsynth.aws.storage.table import Table
from prodsynth.errors import ProdsynthError

TABLES = ("Feeds", "Offers", "Reconciled", "Clusters", "Titles", "Products")
KEPT_FOLDERS = ("models/", "manifests/", "overflow/", "journal/")  # of the work bucket
RECOVERY_WAIT = {"Delay": 20, "MaxAttempts": 2000}  # a large table takes hours


def restore_to(deployment: Deployment, moment: datetime) -> dict[str, int]:
    """Nothing is changed until every table has been recovered."""
    dynamodb, work = client("dynamodb"), deployment.resources.work
    recovered = {}
    with ExitStack() as temporary:
        for name in TABLES:
            own = deployment.resources.table(name.upper()).name
            recovered[name] = f"{own[:200]}-recovered-{new_id()[:8]}"
            dynamodb.restore_table_to_point_in_time(
                SourceTableName=own, TargetTableName=recovered[name], RestoreDateTime=moment
            )
            temporary.callback(_drop, recovered[name])
        for table in recovered.values():
            dynamodb.get_waiter("table_exists").wait(TableName=table, WaiterConfig=RECOVERY_WAIT)
        deployment.wait_until_idle()
        for folder in KEPT_FOLDERS:
            _turn_back(work, folder, moment)
        _copy_tables(deployment, recovered)
    return resync(deployment)


def parts_of(stack_id: str) -> dict[str, str]:
    """Names by logical id. CloudFormation has those of a deleted stack for 90 days."""
    pages = client("cloudformation").get_paginator("list_stack_resources").paginate(StackName=stack_id)
    parts = {
        one["LogicalResourceId"]: one["PhysicalResourceId"] for page in pages for one in page["StackResourceSummaries"]
    }
    if not {"InputBucket", "WorkBucket", "ProductsTable"} <= parts.keys():
        raise ProdsynthError(f"{stack_id} is not a prodsynth stack")
    return parts


def restore_from(deployment: Deployment, parts: Mapping[str, str]) -> dict[str, int]:
    """The other stack's tables and buckets are only read."""
    resources = deployment.resources
    if resources.work.name == parts["WorkBucket"]:
        raise ProdsynthError("a stack cannot be restored from itself; give --at for an earlier moment")
    if not (set(resources.inputs.files("")) <= set(Bucket(parts["InputBucket"]).files(""))):
        raise ProdsynthError("this stack has files of its own, whose products would be lost; restore into a new one")
    for folder in KEPT_FOLDERS:
        _copy_files(Bucket(parts["WorkBucket"]), resources.work, folder)
    _copy_tables(deployment, {name: parts[f"{name}Table"] for name in TABLES if f"{name}Table" in parts})
    _copy_files(Bucket(parts["InputBucket"]), resources.inputs, "")  # last, as a feed sets the stack to work
    return resync(deployment)


def _drop(table: str) -> None:
    client("dynamodb").get_waiter("table_exists").wait(TableName=table, WaiterConfig=RECOVERY_WAIT)
    client("dynamodb").delete_table(TableName=table)


def _copy_tables(deployment: Deployment, sources: Mapping[str, str]) -> None:
    for name, source in sources.items():
        target, copied = deployment.resources.table(name.upper()), set[str]()
        for items, _ in Table(source).pages():
            target.write(items)
            copied.update(item["id"]["S"] for item in items)
        target.write(deleted=[item["id"]["S"] for item in target.scan() if item["id"]["S"] not in copied])


def _copy_files(source: Bucket, target: Bucket, prefix: str) -> None:
    for key in source.files(prefix):
        client("s3").copy_object(Bucket=target.name, Key=key, CopySource={"Bucket": source.name, "Key": key})


def _turn_back(bucket: Bucket, prefix: str, moment: datetime) -> None:
    """Each file gets the version that it had then. Later files stay, as no restored row names them."""
    then: dict[str, dict[str, Any]] = {}
    for page in client("s3").get_paginator("list_object_versions").paginate(Bucket=bucket.name, Prefix=prefix):
        for one in (*page.get("Versions", ()), *page.get("DeleteMarkers", ())):
            newest = then.get(one["Key"])
            if one["LastModified"] <= moment and (newest is None or one["LastModified"] > newest["LastModified"]):
                then[one["Key"]] = one
    for key, one in then.items():
        if "ETag" in one and not one["IsLatest"]:
            source = {"Bucket": bucket.name, "Key": key, "VersionId": one["VersionId"]}
            client("s3").copy_object(Bucket=bucket.name, Key=key, CopySource=source)
