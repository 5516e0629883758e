"""The units that DynamoDB would bill for one table. It follows the items, as a write's cost depends on the old one."""

from collections.abc import Mapping
from typing import Any

from prices import ITEM_OVERHEAD, Item, item_bytes, read_units, write_units


class TableBill:
    def __init__(self, properties: Mapping[str, Any]) -> None:
        """The properties are the table's in the template."""
        self._key_names = _key_names(properties)
        self._indexes = properties.get("GlobalSecondaryIndexes", [])
        self._items: dict[str, Item] = {}
        self.has_recovery = "PointInTimeRecoverySpecification" in properties

    def read(self, key: Item, consistent: bool) -> float:
        """The whole item counts, whatever part of it is asked for."""
        return read_units(item_bytes(self._items.get(self._id(key), {})), consistent)

    def put(self, item: Item) -> int:
        return self._replace(self._id(item), item)

    def delete(self, key: Item) -> int:
        return self._replace(self._id(key), {})

    def stored_bytes(self) -> int:
        rows = (row for item in self._items.values() for row in (item, *(self._entry(i, item) for i in self._indexes)))
        return sum(item_bytes(row) + ITEM_OVERHEAD for row in rows if row)

    def _replace(self, item_id: str, new: Item) -> int:
        old, self._items[item_id] = self._items.get(item_id, {}), new
        units = write_units(max(item_bytes(old), item_bytes(new)))
        for index in self._indexes:
            before, after = self._entry(index, old), self._entry(index, new)
            if any(before.get(name) != after.get(name) for name in _key_names(index)):
                units += sum(write_units(item_bytes(entry)) for entry in (before, after) if entry)
            elif before != after:
                units += write_units(max(item_bytes(before), item_bytes(after)))
        return units

    def _entry(self, index: Mapping[str, Any], item: Item) -> Item:
        if not all(name in item for name in _key_names(index)):
            return {}
        projection = index["Projection"]
        kept = {*self._key_names, *_key_names(index), *projection.get("NonKeyAttributes", ())}
        return {name: value for name, value in item.items() if name in kept or projection["ProjectionType"] == "ALL"}

    def _id(self, item: Item) -> str:
        return repr([item[name] for name in self._key_names])


def _key_names(table_or_index: Mapping[str, Any]) -> list[str]:
    return [key["AttributeName"] for key in table_or_index["KeySchema"]]
