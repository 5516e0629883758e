"""The fan-out: merchant-categories are packed into Parquet shards, and each shard's features are measured."""

import io
from collections.abc import Iterator, Sequence

import msgspec
import pyarrow as pa
import pyarrow.parquet as pq

from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage import codec
from prodsynth.learning.attributes.evidence import measure
from prodsynth.learning.examples import Example, Group, group_examples
from prodsynth.learning.groundwork import Groundwork
from prodsynth.records import CatalogProduct, Record
from prodsynth.settings import Settings

MIN_EXAMPLES_PER_SHARD = 4_000
MAX_SHARDS = 500  # a shard takes 7 (31 with every retry) of an execution's 25,000 history events

SCHEMA = pa.schema(
    {"merchant": pa.string(), "category": pa.string(), "examples": pa.list_(pa.binary())},
    metadata={"format": str(codec.FORMAT)},
)


class ShardContext(Record, frozen=True):
    settings: Settings
    products: dict[str, dict[str, CatalogProduct]]  # by category and id


def plan_shards(workspace: Workspace) -> list[int]:
    inputs = workspace.inputs()
    groups = group_examples(workspace.read("groundwork", Groundwork), inputs.catalog, workspace.sample())
    workspace.write("groups", groups)
    products: dict[str, dict[str, CatalogProduct]] = {}
    for product in inputs.catalog:
        products.setdefault(product.category, {})[product.id] = product
    shards = list(_pack(groups))
    for number, shard in enumerate(shards):
        needed = {group.category: products[group.category] for group in shard}
        workspace.write(f"shards/{number}/context", ShardContext(inputs.settings, needed))
        workspace.bucket.write_bytes(workspace.key(f"shards/{number}/groups.parquet"), _to_parquet(shard))
    return list(range(len(shards)))


def measure_shard(workspace: Workspace, number: int) -> int:
    context = workspace.read(f"shards/{number}/context", ShardContext)
    groups = _from_parquet(workspace.bucket.read_bytes(workspace.key(f"shards/{number}/groups.parquet")))
    evidence = [measure(group, context.products[group.category], context.settings) for group in groups]
    workspace.write(f"shards/{number}/evidence", evidence)
    return len(evidence)


def _pack(groups: Sequence[Group]) -> Iterator[list[Group]]:
    """Neighbours share a category, so that a shard needs little of the catalog."""
    size = max(MIN_EXAMPLES_PER_SHARD, sum(len(group.examples) for group in groups) // MAX_SHARDS + 1)
    shard: list[Group] = []
    examples = 0
    for group in sorted(groups, key=lambda group: (group.category, group.merchant)):
        shard.append(group)
        examples += len(group.examples)
        if examples >= size:
            yield shard
            shard, examples = [], 0
    if shard:
        yield shard


def _to_parquet(groups: Sequence[Group]) -> bytes:
    rows = [
        {"merchant": g.merchant, "category": g.category, "examples": [msgspec.json.encode(e) for e in g.examples]}
        for g in groups
    ]
    buffer = io.BytesIO()
    pq.write_table(pa.Table.from_pylist(rows, SCHEMA), buffer, compression="zstd")
    return buffer.getvalue()


def _from_parquet(content: bytes) -> list[Group]:
    decode = msgspec.json.Decoder(Example).decode
    rows = pq.ParquetFile(io.BytesIO(content)).read().to_pylist()
    return [Group(row["merchant"], row["category"], tuple(map(decode, row["examples"]))) for row in rows]
