"""The HTTP API's description. Its schemas come from the records that the routes return."""

from typing import Any

import msgspec

from prodsynth.aws.client.queries import MAX_FOUND, MAX_PAGE_SIZE, PAGE_SIZE, Entry, EntryPage
from prodsynth.records import Listing

Json = dict[str, Any]

OFFERS_SHOWN = 20  # with a product; the rest are paged


class OfferPage(msgspec.Struct, frozen=True):
    """A product's offers, and the cursor of the next page unless this is the last."""

    items: tuple[Listing, ...]
    cursor: str | None = None


def describe() -> Json:
    (entry, entries, offers), schemas = msgspec.json.schema_components(
        [Entry, EntryPage, OfferPage], ref_template="#/components/schemas/{name}"
    )
    schemas["Error"] = {"type": "object", "properties": {"message": {"type": "string"}}, "required": ["message"]}
    product_id = {"name": "id", "in": "path", "required": True, "schema": {"type": "string"}}
    limit = {"type": "integer", "minimum": 1, "maximum": MAX_PAGE_SIZE, "default": PAGE_SIZE}
    paging = [
        _query("limit", "The most items on the page. It may hold fewer and still have a cursor.") | {"schema": limit},
        _query("cursor", "From the page before, whose other parameters must be repeated."),
    ]
    filters = [
        _query("category", "Active products of this category, by id. Not with changed_since."),
        _query("changed_since", "An ISO 8601 date or time, by default in UTC. Entries of every status, oldest first."),
        _query("ready", "Only the products that are ready, or that are not.") | {"schema": {"type": "boolean"}},
    ]
    identifiers = [
        _query("gtin", "A GTIN, UPC or EAN. Not with brand or mpn."),
        _query("brand", "The part number's brand."),
        _query("mpn", "A part number or model."),
    ]
    signature = {"type": "apiKey", "name": "Authorization", "in": "header", "x-amazon-apigateway-authtype": "awsSigv4"}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "prodsynth",
            "version": "1",
            "description": f"Synthesized products. Each shows at most {OFFERS_SHOWN} offers, in its evidence too.",
        },
        "security": [{"sigv4": []}],
        "paths": {
            "/products": _get("listProducts", "List products.", filters + paging, entries),
            "/lookup": _get("findProducts", f"Find up to {MAX_FOUND} products by identifier.", identifiers, entries),
            "/products/{id}": _get("getProduct", "Get a product, following aliases.", [product_id], entry),
            "/products/{id}/offers": _get("listOffers", "List a product's offers.", [product_id, *paging], offers),
        },
        "components": {"schemas": schemas, "securitySchemes": {"sigv4": signature}},
    }


def _query(name: str, description: str) -> Json:
    return {"name": name, "in": "query", "description": description, "schema": {"type": "string"}}


def _get(name: str, summary: str, parameters: list[Json], schema: Json) -> Json:
    responses = {
        "200": _response("The answer.", schema),
        "default": _response(
            "400 for a bad parameter, 403 without a permitted signature, 404 for an unknown id.",
            {"$ref": "#/components/schemas/Error"},
        ),
    }
    return {"get": {"operationId": name, "summary": summary, "parameters": parameters, "responses": responses}}


def _response(description: str, schema: Json) -> Json:
    return {"description": description, "content": {"application/json": {"schema": schema}}}
