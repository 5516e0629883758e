"""Options that several commands share."""

import inspect
import math
from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from prodsynth.errors import InputError

if TYPE_CHECKING:
    from prodsynth.api.connection import Connection
    from prodsynth.settings import Settings

STACK = "prodsynth"


class On(StrEnum):
    direct = "direct"
    moto = "moto"


Feeds = Annotated[list[Path], typer.Argument(metavar="FEED...", help="Merchants' feeds.")]
Catalog = Annotated[list[Path], typer.Option(metavar="FILE", help="The catalog; repeat the option for several files.")]
Matches = Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Past matches: merchant,offer_id,product_id.")]
Overrides = Annotated[Path | None, typer.Option(metavar="FILE", help="Corrections, such as a report's overrides.csv.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
OutOrStack = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="A run's folder.  [default: the stack]")]
SettingsFile = Annotated[Path | None, typer.Option("--settings", metavar="FILE", help="Settings in TOML; flags win.")]
Matcher = Annotated[
    str | None, typer.Option(metavar="NAME", help="The attribute matcher: default, paper or a baseline.")
]
NoFetch = Annotated[bool, typer.Option("--no-fetch", help="Use the feeds alone, without landing pages.")]
AllowPrivateHosts = Annotated[
    bool, typer.Option("--allow-private-hosts", help="Fetch from loopback and private addresses too.")
]
MinConfidence = Annotated[
    float | None, typer.Option(metavar="P", help="Only suggest values whose confidence, from 0 to 1, is lower.")
]
MinReadiness = Annotated[
    float | None, typer.Option(metavar="P", help="How sure it must be, from 0 to 1, to call a product ready.")
]
RequestsPerSecond = Annotated[float | None, typer.Option(metavar="N", help="The request rate for each host.")]
Stack = Annotated[str, typer.Option(metavar="NAME", help="The stack's name.")]
EndpointUrl = Annotated[
    str | None, typer.Option(metavar="URL", help="Such as that of `prodsynth serve`.  [default: AWS_ENDPOINT_URL]")
]
Region = Annotated[str | None, typer.Option(metavar="NAME", help="The stack's AWS region.")]
Json = Annotated[bool, typer.Option("--json", help="Print everything, as JSON.")]


def group(name: str, help: str) -> typer.Typer:
    return typer.Typer(name=name, help=help, no_args_is_help=True, rich_markup_mode=None)


def connect(stack: str, endpoint_url: str | None, region: str | None) -> "Connection":
    from prodsynth import api

    return api.connect(stack, endpoint_url=endpoint_url, region=region)


def load_settings(
    file: SettingsFile = None,
    *,
    matcher: Matcher = None,
    min_confidence: MinConfidence = None,
    min_readiness: MinReadiness = None,
    no_fetch: NoFetch = False,
    allow_private_hosts: AllowPrivateHosts = False,
    requests_per_second: RequestsPerSecond = None,
) -> "Settings":
    """The file's settings, or the defaults, with the flags that were given laid over them."""
    from msgspec.structs import replace

    from prodsynth.api import existing_file
    from prodsynth.settings import Settings, parse_settings

    settings = parse_settings(existing_file(file).read_bytes(), str(file)) if file else Settings()
    rate = settings.fetch.requests_per_second if requests_per_second is None else requests_per_second
    if not 0 < rate < math.inf:
        place = f"{file}: fetch.requests_per_second" if requests_per_second is None else "--requests-per-second"
        raise InputError(f"{place} must be a number above 0, not {rate:g}")
    least = {}
    for name, flag in (("min_confidence", min_confidence), ("min_readiness", min_readiness)):
        least[name] = getattr(settings, name) if flag is None else flag
        if not 0 <= least[name] <= 1:
            place = f"{file}: {name}" if flag is None else "--" + name.replace("_", "-")
            raise InputError(f"{place} must be a number from 0 to 1, not {least[name]:g}")
    fetch = replace(
        settings.fetch,
        enabled=settings.fetch.enabled and not no_fetch,
        allow_private_hosts=settings.fetch.allow_private_hosts or allow_private_hosts,
        requests_per_second=rate,
    )
    matcher = settings.matcher if matcher is None else matcher
    return replace(settings, matcher=matcher, fetch=fetch, **least)


def with_settings(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of `load_settings`, and hand it the result as `settings`."""
    shared = inspect.signature(load_settings).parameters
    own = [one for one in inspect.signature(command).parameters.values() if one.name != "settings"]

    @wraps(command)
    def call(**given: Any) -> None:
        settings = load_settings(**{name: given.pop(name) for name in shared})
        command(**given, settings=settings)

    parameters = [one.replace(kind=one.KEYWORD_ONLY) for one in (*own, *shared.values())]
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    call.__annotations__ = {one.name: one.annotation for one in parameters}
    return call
