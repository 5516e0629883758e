"""What a user can set. The same record serves the direct runner and the stack."""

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


class Settings(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    matcher: str = "default"
    min_confidence: float = 0.0
    key_attributes: dict[str, list[str]] = {}  # by category, in place of those found in the catalog
    fetch: FetchSettings = FetchSettings()


def parse_settings(content: bytes, source: str) -> Settings:
    try:
        return msgspec.convert(tomllib.loads(content.decode("utf-8-sig")), Settings)
    except (UnicodeDecodeError, tomllib.TOMLDecodeError, msgspec.ValidationError) as error:
        raise InputError(f"{source}: {error}") from error
