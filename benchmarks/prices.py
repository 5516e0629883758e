"""AWS's list prices in dollars, for us-east-1 and with no free tier, as of December 2026; and its units of billing."""

import math
from collections.abc import Mapping
from typing import Any

Item = Mapping[str, Mapping[str, Any]]  # in DynamoDB's typed form

KB, GB = 1 << 10, 1 << 30
PRICES = {
    ("DynamoDB", "write units"): 0.625e-6,
    ("DynamoDB", "read units"): 0.125e-6,
    ("DynamoDB", "GB-months"): 0.25,
    ("DynamoDB", "GB-months of point-in-time recovery"): 0.20,
    ("Lambda", "GB-seconds of CPU"): 1 / 60_000,
    ("Lambda", "GB-seconds of waiting for AWS"): 1 / 60_000,
    ("Lambda", "invocations"): 0.20e-6,
    ("S3", "writes and lists"): 5e-6,
    ("S3", "reads"): 0.4e-6,
    ("S3", "GB-months"): 0.023,
    ("SQS", "FIFO requests"): 0.50e-6,
    ("SQS", "standard requests"): 0.40e-6,
    ("CloudWatch", "GB of logs, kept a month"): 0.50 + 0.03,
    ("Step Functions", "transitions"): 25e-6,
}
METRIC_A_MONTH = 0.30
ITEM_OVERHEAD = 100  # bytes of storage for each item and each index entry
MEMORY_OF_A_CORE = 1769  # MB; a function with less gets that share of one


def item_bytes(item: Item) -> int:
    return sum(len(name.encode()) + _value_bytes(value) for name, value in item.items())


def _value_bytes(value: Mapping[str, Any]) -> int:
    [(kind, content)] = value.items()
    match kind:
        case "S":
            return len(content.encode())
        case "B":
            return len(content)
        case "N":
            return math.ceil(len(content.replace(".", "").strip("-0")) / 2) + 1
        case "M":
            return 3 + len(content) + item_bytes(content)
        case "L":
            return 3 + len(content) + sum(map(_value_bytes, content))
        case "BOOL" | "NULL":
            return 1
    raise ValueError(f"no size is known for DynamoDB's type {kind}")


def write_units(size: int) -> int:
    return max(1, math.ceil(size / KB))


def read_units(size: int, consistent: bool) -> float:
    """Looking for an item that is not there costs as much as a small one."""
    return max(1, math.ceil(size / (4 * KB))) / (1 if consistent else 2)


def queue_requests(size: int) -> int:
    return max(1, math.ceil(size / (64 * KB)))


def cpu_gb_seconds(cpu_seconds: float, memory_mb: int) -> float:
    return cpu_seconds * max(memory_mb, MEMORY_OF_A_CORE) / 1024
