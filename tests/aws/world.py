"""A stack with a small catalog and a model, and the direct runner to hold it against."""

import boto3
import msgspec
from moto.core.models import DEFAULT_ACCOUNT_ID
from moto.dynamodb.models import dynamodb_backends
from stdnum import ean

from prodsynth.aws.client.deployment import Deployment
from prodsynth.local.direct import synthesize
from prodsynth.local.emulator.environment import REGION
from prodsynth.records import CatalogProduct, Offer
from prodsynth.synthesis.model import Model


def gtin(number):
    body = f"7314{number:07}"
    return body + ean.calc_check_digit(body)


def kettle(number):
    attributes = {"Brand": "Norvik", "MPN": f"KT-{number}10", "EAN": gtin(number), "Power": f"{number % 3 + 1}000 W"}
    return CatalogProduct(f"k{number}", "Kettles", f"Norvik KT-{number}10 kettle", attributes)


CATALOG = [kettle(number) for number in range(10, 16)]


def offer(merchant, offer_id, code=None, barcode=None, power=2000, **fields):
    """`code` and `barcode` are kettles' numbers."""
    return Offer(
        merchant,
        str(offer_id),
        f"Norvik KT-{code}10 kettle" if code else "Kettle",
        category="Kettles",
        gtin=gtin(barcode) if barcode else None,
        attributes=(("Power", f"{power} W"),),
        **fields,
    )


def lines(records):
    rows = (msgspec.to_builtins(record) | {"attributes": dict(record.attributes)} for record in records)
    return b"".join(msgspec.json.encode(row) + b"\n" for row in rows)


class World:
    def __init__(self, stack):
        self.stack = stack
        self.deployment = Deployment.find(stack.name)
        self.resources = self.deployment.resources
        self.retrain(CATALOG)
        self._model_files = {key: self.resources.work.read_bytes(key) for key in self.resources.work.files("models/")}

    def reset(self, model=True):
        for table in dynamodb_backends[DEFAULT_ACCOUNT_ID][REGION].tables.values():
            table.items.clear()
        work, wanted = self.resources.work, self._model_files if model else {}
        for key in {*work.files("models/"), *work.files("journal/"), *work.files("frontier/")} - wanted.keys():
            work.delete(key)
        for key, content in wanted.items():
            work.write_bytes(key, content)
        self.stack.lambdas.failures.clear()
        self.stack.lambdas.log.clear()

    def retrain(self, catalog):
        self.resources.inputs.write_bytes("catalog/catalog", lines(catalog))
        self.deployment.wait_for(self.deployment.retrain())
        self.stack.drain()

    def upload(self, offers, key="feeds/all.jsonl", allow_shrink=False):
        content = offers if isinstance(offers, bytes) else lines(offers)
        metadata = {"allow-shrink": "true"} if allow_shrink else {}
        boto3.client("s3").put_object(Bucket=self.resources.inputs.name, Key=key, Body=content, Metadata=metadata)

    def send(self, offers, **options):
        self.upload(offers, **options)
        self.stack.drain()

    def source(self, queue):
        return self.stack.source(queue)

    def outcomes(self):
        return {outcome.id: outcome for outcome in self.deployment.results().outcomes}

    def entries(self):
        return {entry.id: entry for entry in self.resources.products.scan()}

    def assert_same_as_direct(self, offers, seen=lambda product: product):
        model = self.resources.work.read(f"models/{self.resources.models.current()}/model", Model)
        products, outcomes, _ = synthesize(model, list(offers))
        result = self.deployment.results()
        assert list(map(seen, result.products)) == list(map(seen, products))
        assert [outcome for outcome in result.outcomes if outcome.status != "withdrawn"] == outcomes
        assert not any(self.deployment.dead_letters().values())
