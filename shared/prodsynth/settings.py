"""What a user can set. The same record serves the direct runner and the stack."""

import codecs
import tomllib
from typing import Annotated

import msgspec

from prodsynth.errors import InputError


class FetchSettings(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    enabled: bool = True
    requests_per_second: float = 2.0  # for each host
    allow_private_hosts: bool = False
    user_agent: Annotated[str, msgspec.Meta(pattern=r"^[A-Za-z][ -~]*\Z")] = "prodsynth/0.1"
    fresh_days: Annotated[float, msgspec.Meta(ge=0, le=3650)] = 7.0  # before a stored page is revalidated


# Confidence is a probability, and a wrong value is taken to cost about twice as much as a missing one.
MIN_CONFIDENCE = 0.65
MIN_READINESS = 0.75

COLUMN_TARGETS = (
    *("merchant", "id", "title", "url", "price", "currency", "category", "brand", "gtin", "mpn", "image"),
    *("attribute", "ignore"),
)


class Settings(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    matcher: str = "default"
    min_confidence: float = MIN_CONFIDENCE
    key_attributes: dict[str, list[str]] = {}  # by category, in place of those found in the catalog
    columns: dict[str, dict[str, str]] = {}  # by merchant: a column's name, and one of COLUMN_TARGETS
    fetch: FetchSettings = FetchSettings()
    min_readiness: float = MIN_READINESS


def parse_settings(content: bytes, source: str) -> Settings:
    try:
        document = tomllib.loads(_as_text(content))
    except UnicodeDecodeError as error:
        raise InputError(f"{source}: not UTF-8, UTF-16 or Windows-1252 text; save it as UTF-8") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: not valid TOML: {error}") from error
    _check_columns(document.get("columns"), source)
    try:
        return msgspec.convert(document, Settings)
    except msgspec.ValidationError as error:
        raise InputError(f"{source}: {error}") from error


def _as_text(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    if b"\0" in content:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


def _check_columns(columns: object, source: str) -> None:
    for merchant, mapping in columns.items() if isinstance(columns, dict) else ():
        if not isinstance(mapping, dict):
            raise InputError(f"{source}: put the column {merchant!r} under a heading [columns.<merchant>]")
        for name, target in mapping.items():
            if isinstance(target, dict):
                raise InputError(f'{source}: columns.{merchant}.{name}: quote a name with a dot: "{merchant}.{name}"')
            if target not in COLUMN_TARGETS:
                choices = ", ".join(COLUMN_TARGETS)
                raise InputError(f"{source}: columns.{merchant}: {name!r} = {target!r}; choose from {choices}")
