"""The HTTP API's routes. Answers are cut into pages that fit Lambda's response."""

import json
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

import msgspec
from aws_lambda_powertools.event_handler import APIGatewayHttpResolver, Response
from aws_lambda_powertools.event_handler.exceptions import NotFoundError, ServiceError
from msgspec.structs import replace

from prodsynth.aws.client.queries import MAX_PAGE_SIZE, PAGE_SIZE, Entry, EntryPage, Queries
from prodsynth.aws.openapi import OFFERS_SHOWN, OfferPage, describe
from prodsynth.errors import InputError

MAX_BODY_BYTES = 5_500_000  # Lambda allows 6 MB, with the body as a JSON string


def make_api(queries: Queries) -> APIGatewayHttpResolver:
    api = APIGatewayHttpResolver()

    def parameters(*known: str) -> dict[str, str]:
        given = dict(api.current_event.query_string_parameters or {})
        if unknown := sorted(given.keys() - set(known)):
            raise InputError(f"unknown parameter {unknown[0]!r}; this route takes {', '.join(known) or 'none'}")
        return given

    def existing(product_id: str) -> Entry:
        if entry := queries.get(unquote(product_id)):
            return entry
        raise NotFoundError("no product has this id")

    def list_products() -> Response[str]:
        given = parameters("category", "changed_since", "limit", "cursor", "ready")
        ready = _flag(given.pop("ready"), "ready") if "ready" in given else None
        limit = _number(given.pop("limit", str(PAGE_SIZE)), "limit")

        def page(size: int) -> EntryPage:
            whole = queries.page(limit=size, ready=ready, **given)
            return replace(whole, items=[_brief(entry) for entry in whole.items])

        return _fitted(page, limit)

    def find_products() -> Response[str]:
        found = [_brief(entry) for entry in queries.find(**parameters("gtin", "brand", "mpn"))]
        return _fitted(lambda _: EntryPage(found))

    def get_product(product_id: str) -> Response[str]:
        parameters()
        return _fitted(lambda _: _brief(existing(product_id)))

    def list_offers(product_id: str) -> Response[str]:
        given = parameters("limit", "cursor")
        start, limit = _number(given.get("cursor", "0"), "cursor"), _number(given.get("limit", str(PAGE_SIZE)), "limit")
        if not 1 <= limit <= MAX_PAGE_SIZE:
            raise InputError(f"the limit must be from 1 to {MAX_PAGE_SIZE}, not {limit}")
        product = existing(product_id).product
        offers = product.offers if product else ()

        def page(size: int) -> OfferPage:
            end = start + size
            return OfferPage(offers[start:end], str(end) if end < len(offers) else None)

        return _fitted(page, limit)

    api.get("/products")(list_products)
    api.get("/lookup")(find_products)
    api.get("/products/<product_id>")(get_product)
    api.get("/products/<product_id>/offers")(list_offers)
    api.get("/openapi.json")(describe)
    api.exception_handler(InputError)(_bad_request)
    return api


def _bad_request(error: InputError) -> Response[Any]:
    return Response(400, "application/json", json.dumps({"statusCode": 400, "message": str(error)}))


def _number(text: str, name: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise InputError(f"the {name} must be a whole number, not {text!r}")
    return int(text)


def _flag(text: str, name: str) -> bool:
    if text not in ("true", "false"):
        raise InputError(f"{name} must be true or false, not {text!r}")
    return text == "true"


def _brief(entry: Entry) -> Entry:
    if entry.product is None:
        return entry
    evidence = {
        name: replace(value, offers=value.offers[:OFFERS_SHOWN]) for name, value in entry.product.evidence.items()
    }
    return replace(entry, product=replace(entry.product, offers=entry.product.offers[:OFFERS_SHOWN], evidence=evidence))


def _fitted(answer: Callable[[int], object], limit: int = 1) -> Response[str]:
    """The answer with up to `limit` items, and fewer where they would not fit."""
    while len(json.dumps(body := msgspec.json.encode(answer(limit)).decode())) > MAX_BODY_BYTES:
        if limit == 1:
            raise ServiceError(500, "the answer is too large for HTTP: use the command line or the Python API")
        limit //= 2
    return Response(200, "application/json", body, headers={"X-Content-Type-Options": "nosniff"})
