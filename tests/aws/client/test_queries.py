"""Reads from a stack whose rows the tests write themselves: through Python, the commands and the HTTP API."""

import json
import sys
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import jsonschema
import pytest
from openapi_spec_validator import validate
from werkzeug.test import Client

import prodsynth
from prodsynth.aws import http_api
from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.offer_path.cluster import cluster_offers
from prodsynth.aws.openapi import describe
from prodsynth.aws.storage import products
from prodsynth.aws.storage.products import ProductEntry
from prodsynth.cli import main
from prodsynth.local.emulator.gateway import Gateway
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.records import Listing, Product, ReconciledOffer, Support

ODD_TITLE = "Kettle \x1b[2J\x9b31m\u202e [red]"
LONG_CATEGORY = "é" * 1100
KETTLES = [f"k{number:02}" for number in range(23)]
RETIRED = [
    ProductEntry("older", "merged", moved_to="old"),
    ProductEntry("old", "merged", moved_to="k01"),
    ProductEntry("twice", "merged", moved_to="adopted"),
    ProductEntry("adopted", "in_catalog", moved_to="P 7/é"),
    ProductEntry("gone", "withdrawn"),
    ProductEntry("ping", "merged", moved_to="pong"),
    ProductEntry("pong", "merged", moved_to="ping"),
    ProductEntry("early", "merged", moved_to="unwritten"),
]


def active(product_id, category, offers=1):
    listings = tuple(Listing("shop", f"o{n}", f"Offer {n} " + "é" * 300, "key") for n in range(offers))
    evidence = {"Power": Support(0.9, tuple((offer.merchant, offer.id) for offer in listings))}
    return ProductEntry(
        product_id, "active", Product(product_id, category, ODD_TITLE, {"Power": "2"}, evidence, listings)
    )


def write_at(year, resources, entries):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(products, "datetime", SimpleNamespace(now=lambda zone: datetime(year, 1, 1, tzinfo=UTC)))
        resources.products.put_changed(entries)


@pytest.fixture(scope="module")
def moto():
    with MotoStack() as stack:
        resources = Deployment.find(stack.name).resources
        write_at(2020, resources, [active("huge", "Fans", 10_000), active("long", LONG_CATEGORY)])
        write_at(2021, resources, [active(name, "Kettles") for name in KETTLES])
        write_at(2022, resources, RETIRED)
        keys = {
            "a": ("code:brisk:bk4100x", "gtin:04063570000043"),
            "b": ("code:brisk:bk4100x",),
            "pack": ("code:brisk:bk5200|x6",),
            "known": ("catalog:P1", "code:brisk:bk77"),
        }
        offers = [ReconciledOffer("shop", name, name, category="Mugs", keys=keys[name]) for name in keys]
        resources.reconciled.put({offer.ref: offer for offer in offers})
        cluster_offers(resources, {offer.ref for offer in offers})
        stack.drain()
        yield stack


@pytest.fixture
def stack(moto):
    return prodsynth.connect()


@pytest.fixture
def http(moto):
    return Client(Gateway(moto)).get


@pytest.fixture
def cli(moto, monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["prodsynth", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def pages(read):
    found, cursor = [], None
    while cursor or not found:
        items, cursor = read(cursor)
        found.append(items)
    return found


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ("k01", ("k01", "active", ())),
        ("older", ("k01", "active", ("older", "old"))),
        ("twice", ("P 7/é", "catalog", ("twice", "adopted"))),
        ("gone", ("gone", "withdrawn", ())),
        ("ping", ("pong", "merged", ("ping",))),
        ("early", ("early", "merged", ())),
        ("P1", ("P1", "catalog", ())),
    ],
)
def test_an_id_resolves_through_its_aliases(stack, asked, answer):
    entry = stack.get(asked)
    assert (entry.id, entry.status, entry.redirected_from) == answer


@pytest.mark.parametrize("asked", ["unknown", "", "x" * 3000])
def test_an_unknown_id(stack, asked):
    assert stack.get(asked) is None


def test_finding_by_identifier(stack):
    [by_code] = stack.find(brand="BRISK", mpn="bk 4100-x")
    assert [offer.id for offer in by_code.product.offers] == ["a", "b"]
    assert stack.find(gtin="4063570000043") == [by_code]
    assert [entry.product.title for entry in stack.find(brand="Brisk", mpn="BK-5200")] == ["pack"]
    assert [(entry.id, entry.status) for entry in stack.find(brand="Brisk", mpn="BK-77")] == [("P1", "catalog")]
    assert stack.find(brand="Other", mpn="BK-4100X") == []


def test_a_category_is_paged_by_id(stack):
    def read(cursor):
        page = stack.page(category="Kettles", limit=10, cursor=cursor)
        return [entry.id for entry in page.items], page.cursor

    assert pages(read) == [KETTLES[:10], KETTLES[10:20], KETTLES[20:]]
    assert [entry.id for entry in stack.entries(category=LONG_CATEGORY)] == ["long"]


def test_changes_of_every_status_come_once_and_in_order_though_they_share_a_time(stack):
    def read(cursor):
        page = stack.page(changed_since="2021-01-01T01:00+01:00", limit=4, cursor=cursor)
        return page.items, page.cursor

    entries = [entry for page in pages(read) for entry in page]
    assert sorted(entry.id for entry in entries[:23]) == KETTLES
    assert sorted((entry.id, entry.status) for entry in entries[23:31]) == sorted((e.id, e.status) for e in RETIRED)
    assert [entry.product.category for entry in entries[31:]] == ["Mugs"] * 2


def test_get_says_where_an_id_went(cli):
    code, out, err = cli("products", "get", "twice")
    assert (code, json.loads(out)["id"]) == (0, "P 7/é")
    assert err == "twice has moved: twice -> adopted -> P 7/é\nP 7/é is a product of your catalog.\n"
    assert cli("products", "get", "unknown") == (1, "", "error: no product was found for 'unknown'\n")


def test_list_prints_a_cursor_and_no_terminal_escapes(cli):
    _, out, err = cli("products", "list", "--category", "Kettles", "--limit", "1")
    assert out.rstrip("\n").isprintable() and json.loads(out)["product"]["title"] == ODD_TITLE
    _, out, _ = cli("products", "list", "--category", "Kettles", "--limit", "9", "--cursor", err.split()[-1], "--all")
    assert [json.loads(line)["id"] for line in out.splitlines()] == KETTLES[1:]


def test_export_leaves_out_retired_ids(stack, tmp_path):
    assert stack.export(tmp_path / "all.csv") == len(KETTLES) + 4
    assert stack.export(tmp_path / "kettles", format="jsonl", category="Kettles") == len(KETTLES)


def test_the_description_is_valid_and_is_the_one_in_the_docs(http):
    documented = json.loads((Path(__file__).parents[3] / "docs/openapi.json").read_text())
    validate(documented)
    assert http("/openapi.json").json == documented


@pytest.mark.parametrize(
    ("route", "url"),
    [
        ("/products", "/products?changed_since=2021-01-01"),
        ("/lookup", "/lookup?gtin=4063570000043"),
        ("/products/{id}", "/products/older"),
        ("/products/{id}/offers", "/products/k01/offers"),
    ],
)
def test_answers_follow_the_description(http, route, url):
    description, response = describe(), http(url)
    schema = description["paths"][route]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
    assert response.status_code == 200 and (response.json.get("items") or response.json["product"])
    jsonschema.validate(response.json, schema | {"components": description["components"]})


@pytest.mark.parametrize(
    ("url", "status", "message"),
    [
        ("/products/no%20such%C3%A9", 404, "no product has this id"),
        ("/products?limit=0", 400, "from 1 to 1000"),
        ("/products?limit=ten", 400, "whole number"),
        ("/products?cursor=é!", 400, "cursor"),
        ("/products?category=Kettles&cursor=e30", 400, "cursor"),
        ("/products?changed_since=yesterday", 400, "not a date"),
        ("/products?category=Kettles&changed_since=2021-01-01", 400, "either"),
        ("/products?categroy=Kettles", 400, "unknown parameter 'categroy'"),
        ("/lookup", 400, "either"),
        ("/lookup?gtin=4063570000044", 400, "check digit"),
        ("/lookup?brand=Brisk&mpn=kettle", 400, "not a part number"),
    ],
)
def test_bad_requests(http, url, status, message):
    response = http(url)
    assert response.status_code == status and message in response.json["message"]


def test_ten_thousand_offers_fit_lambdas_response(stack, http):
    assert len(stack.get("huge").product.offers) == 10_000
    entry = http("/products/huge").json
    assert (entry["offer_count"], len(entry["product"]["offers"])) == (10_000, 20)
    assert len(json.dumps(entry)) < 100_000

    def read(cursor):
        page = http(f"/products/huge/offers?limit=1000&cursor={cursor or 0}").json
        return [offer["id"] for offer in page["items"]], page["cursor"]

    assert sum(pages(read), []) == [f"o{number}" for number in range(10_000)]


def test_a_page_that_would_not_fit_is_shortened(http, monkeypatch):
    monkeypatch.setattr(http_api, "MAX_BODY_BYTES", 20_000)

    def read(cursor):
        page = http(f"/products?category=Kettles&cursor={cursor or ''}").json
        return [entry["id"] for entry in page["items"]], page["cursor"]

    found = pages(read)
    assert len(found) > 1 and sum(found, []) == KETTLES
