import pytest
from meter import Meter
from prices import GB, cpu_gb_seconds, item_bytes, queue_requests, read_units, write_units
from table_bill import TableBill

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.storage.table import Table
from prodsynth.local.emulator.moto_stack import MotoStack

KEY = {"id": {"S": "a"}}
INDEXED = {
    "KeySchema": [{"AttributeName": "id"}],
    "GlobalSecondaryIndexes": [{"KeySchema": [{"AttributeName": "at"}], "Projection": {"ProjectionType": "KEYS_ONLY"}}],
}


def item(size, **texts):
    return KEY | {"body": {"B": bytes(size)}} | {name: {"S": text} for name, text in texts.items()}


def test_an_item_is_as_large_as_its_names_and_values():
    assert item_bytes({"né": {"S": "é"}, "n": {"N": "12300"}, "m": {"M": {"k": {"B": b"12"}}}}) == 5 + 4 + 8


def test_units_are_rounded_up():
    assert [write_units(size) for size in (0, 1024, 1025)] == [1, 1, 2]
    assert [read_units(size, True) for size in (0, 4096, 4097)] == [1, 1, 2]
    assert read_units(4097, False) == 1
    assert [queue_requests(size) for size in (0, 65_536, 65_537)] == [1, 1, 2]


def test_a_small_function_is_slower_and_so_no_cheaper():
    assert cpu_gb_seconds(2, 512) == cpu_gb_seconds(2, 1769) < cpu_gb_seconds(2, 3072) == 6


def test_a_write_pays_for_the_larger_item_and_for_its_index():
    table = TableBill(INDEXED)
    assert table.put(item(2500)) == 3
    assert table.put(item(10, at="1")) == 3 + 1
    assert table.put(item(20, at="1")) == 1
    assert table.put(item(20, at="2")) == 1 + 2
    assert table.stored_bytes() == (30 + 100) + (6 + 100)
    assert table.delete(KEY) == 1 + 1
    assert table.stored_bytes() == 0


def test_the_meter_counts_requests_on_moto():
    with MotoStack() as stack, (meter := Meter(stack)).running():
        resources, table = Deployment.find(stack.name).resources, Table(stack.ref("OffersTable"))
        table.write([item(5000)])
        list(table.get(["a", "missing"]))
        resources.work.write_bytes("models/x", bytes(1000))
        resources.work.read_bytes("models/x")
        usage = {entry: amount for entry, amount in meter.take().items() if amount}
        assert not any(meter.take().values())
    assert usage == pytest.approx(
        {
            ("DynamoDB", "write units", "OffersTable"): 5,
            ("DynamoDB", "read units", "OffersTable"): 2 + 1,
            ("DynamoDB", "GB-months", "OffersTable"): 5107 / GB,
            ("DynamoDB", "GB-months of point-in-time recovery", "OffersTable"): 5107 / GB,
            ("S3", "writes and lists", "models/"): 1,
            ("S3", "reads", "models/"): 1,
            ("S3", "GB-months", "models/"): 1000 / GB,
        }
    )
