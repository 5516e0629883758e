"""A small catalog as a spreadsheet, and two shops' feeds, for tests of a workspace."""

import csv
import json

from stdnum import ean

import prodsynth

HEADER = ["SKU", "Name", "Category", "Brand", "Model", "EAN", "Power", "Capacity", "Colour"]


def kettle(number):
    body, brand = f"401777{number:06}", ("Orlo", "Tarn", "Mirel")[number % 3]
    values = (
        brand,
        f"KT-{number}0",
        body + ean.calc_check_digit(body),
        f"{18 + number % 7}00 W",
        f"1,{number % 4 + 2} l",
    )
    return dict(
        zip(
            HEADER,
            (f"k{number}", f"{brand} KT-{number}0 kettle", "Kettles", *values, ("Red", "Crème")[number % 2]),
            strict=True,
        )
    )


def offer(merchant, number, *, bare=False, **changes):
    item = kettle(number)
    values = {} if bare else {name: item[name] for name in HEADER[6:]}
    row = {"merchant": merchant, "id": f"o{number}", "title": item["Name"], "category": "Kettles", "price": "20"}
    row |= {"brand": item["Brand"], "mpn": item["Model"], "gtin": None if bare else item["EAN"], "attributes": values}
    return row | changes


class Shop:
    def __init__(self, folder):
        self.folder, self.out, self.catalog = folder, folder / "out", folder / "catalog.csv"
        toaster = {"SKU": "t1", "Name": "Orlo TS-10 toaster", "Category": "Toasters", "Brand": "Orlo", "Model": "TS-10"}
        with self.catalog.open("w", encoding="cp1252", newline="") as file:
            writer = csv.DictWriter(file, HEADER, delimiter=";")
            writer.writeheader()
            writer.writerows([*map(kettle, range(10, 22)), toaster])

    def run(self, *offers):
        history = [offer(merchant, number) for merchant in "ab" for number in range(10, 22)]
        (self.folder / "feed.jsonl").write_text("".join(json.dumps(one) + "\n" for one in (*history, *offers)))
        return prodsynth.run(catalog=self.catalog, feeds=self.folder / "feed.jsonl", out=self.out)

    def decide(self, *rows):
        with (self.out / "overrides.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(
                [("action", "product_id", "value", "other_product_id", "category", "catalog_attribute"), *rows]
            )

    def changes(self):
        return {
            row["id"]: row["change"] for row in map(json.loads, (self.out / "changes.jsonl").read_text().splitlines())
        }


def holding(result, offer_id):
    [product] = (one for one in result.products if offer_id in {listing.id for listing in one.offers})
    return product
