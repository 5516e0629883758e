"""`prodsynth.connect`, which can be imported without boto3."""

from typing import TYPE_CHECKING

from prodsynth.api.extras import require_aws

if TYPE_CHECKING:
    from prodsynth.api.connection import Connection


def connect(stack: str = "prodsynth", *, endpoint_url: str | None = None, region: str | None = None) -> "Connection":
    """Find a stack by its name: on AWS, or at the `endpoint_url` of `prodsynth serve`."""
    require_aws()
    from prodsynth.api.connection import Connection

    return Connection(stack, endpoint_url, region)
