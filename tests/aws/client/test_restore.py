from datetime import UTC, datetime
from time import sleep

import pytest

from prodsynth.aws.client import restore
from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.clients import client
from prodsynth.aws.storage.table import Table
from prodsynth.errors import ProdsynthError
from prodsynth.local.emulator.moto_stack import MotoStack
from world import World, offer

APART = [offer("a", 1, code=20), offer("a", 2, barcode=20)]
JOINED = [*APART, offer("a", 3, code=20, barcode=20)]


@pytest.fixture
def small_account(monkeypatch):
    with MotoStack({"MaxConcurrency": "1"}) as stack:
        monkeypatch.setattr(Deployment, "wait_until_idle", lambda _: stack.drain())
        yield World(stack)


def test_a_small_account_gets_one_lane_a_queue(small_account, watch):
    used = set()

    def note(invocation, operation, parameters, send):
        used.update(entry["MessageGroupId"] for entry in parameters.get("Entries", ()))
        return send(parameters)

    watch.interfere = note
    small_account.send(offers := [offer(merchant, 1, code=20 + at) for at, merchant in enumerate("abcdef")])
    assert used == {"all"}
    small_account.assert_same_as_direct(offers)


def test_files_go_back_to_the_moment_and_no_recovered_table_is_left(small_account):
    """moto recovers a table as it is now, whatever the moment."""
    world, work = small_account, small_account.resources.work
    world.send(JOINED)
    tables, moment = client("dynamodb").list_tables()["TableNames"], datetime.now(UTC)
    sleep(1.1)  # S3 dates its versions to the second
    work.write_bytes("models/current", b"damaged")
    work.delete(work.files("manifests/")[0])
    restore.restore_to(world.deployment, moment)
    world.assert_same_as_direct(JOINED)
    assert client("dynamodb").list_tables()["TableNames"] == tables


def test_a_new_stack_takes_over_what_a_deleted_one_left(small_account):
    world, names = small_account, small_account.resources.names
    world.send(APART)
    world.send(JOINED)
    before = world.entries()
    assert sorted(entry.status for entry in before.values()) == ["active", "merged"]
    parts = {f"{name}Table": f"left-{name}" for name in restore.TABLES}
    for name in restore.TABLES:
        client("dynamodb").restore_table_to_point_in_time(
            SourceTableName=names[f"{name.upper()}_TABLE"], TargetTableName=f"left-{name}", UseLatestRestorableTime=True
        )
    for name, bucket in (("Input", world.resources.inputs), ("Work", world.resources.work)):
        parts[f"{name}Bucket"] = f"left-{name.lower()}"
        client("s3").create_bucket(Bucket=parts[f"{name}Bucket"])
        for key in bucket.files(""):
            client("s3").put_object(Bucket=parts[f"{name}Bucket"], Key=key, Body=bucket.read_bytes(key))
            bucket.delete(key)
    for name in restore.TABLES:
        table = Table(names[f"{name.upper()}_TABLE"])
        table.write(deleted=[item["id"]["S"] for item in table.scan()])

    world.resources.inputs.write_bytes("catalog/other", b"")
    with pytest.raises(ProdsynthError, match="restore into a new one"):
        restore.restore_from(world.deployment, parts)
    world.resources.inputs.delete("catalog/other")
    restore.restore_from(world.deployment, parts)
    assert world.entries() == before
    world.assert_same_as_direct(JOINED)
