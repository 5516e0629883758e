"""Which otherwise ready products share a title. Each product writes its own attribute of the title's row."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from prodsynth.aws.clients import client
from prodsynth.aws.storage import codec
from prodsynth.aws.storage.documents import Documents
from prodsynth.aws.storage.table import Item, Table, key_of
from prodsynth.records import Record

Ranks = dict[str, int]  # by product id
TitleClaim = tuple[str, int]  # a title's key, and the product's rank


class ClaimRow(Record, frozen=True):
    """Written before a product enters a title's row, so that a crash leaves no entry that nobody knows of."""

    titles: tuple[str, ...] = ()
    settled: TitleClaim | None = None  # set once the namesakes have been told


@dataclass(frozen=True)
class Titles:
    table: Table
    claims: Documents[str, ClaimRow]

    def ranks(self, titles: Iterable[str]) -> dict[str, Ranks]:
        by_id = {_id(title): title for title in titles}
        return {by_id[item["id"]["S"]]: _ranks(item) for item in self.table.get(by_id)}

    def enter(self, title: str, product_id: str, rank: int | None) -> Ranks:
        """With no rank, the product leaves the row. Return who is in it afterwards."""
        change: Mapping[str, object] = (
            {"UpdateExpression": "REMOVE #product"}
            if rank is None
            else {"UpdateExpression": "SET #product = :rank", "ExpressionAttributeValues": {":rank": {"N": str(rank)}}}
        )
        response = client("dynamodb").update_item(
            TableName=self.table.name,
            Key=key_of(_id(title)),
            ExpressionAttributeNames={"#product": product_id},
            ReturnValues="ALL_NEW",
            **change,
        )
        return _ranks(response.get("Attributes", {}))


def _id(title: str) -> str:
    return f"title/{codec.digest(title)}"


def _ranks(item: Item) -> Ranks:
    return {name: int(value["N"]) for name, value in item.items() if name != "id"}
