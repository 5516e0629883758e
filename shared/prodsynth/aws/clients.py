"""boto3 clients, made once for each Lambda instance or each endpoint."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import boto3
import botocore.session
from boto3.exceptions import Boto3Error
from botocore import exceptions
from botocore.config import Config
from botocore.exceptions import ClientError

from prodsynth.errors import ProdsynthError

LOOPBACK_HOSTS = ("127.0.0.1", "::1", "localhost")
LOCAL_REGION = "us-east-1"


class Endpoint(NamedTuple):
    """What is None follows boto3's own configuration."""

    url: str | None = None
    region: str | None = None


_endpoint: ContextVar[Endpoint] = ContextVar("endpoint")


class _Clients:
    def __init__(self) -> None:
        self._made: dict[tuple[str, Endpoint], Any] = {}

    def __call__(self, service: str) -> Any:
        key = service, _endpoint.get(Endpoint())
        if key not in self._made:
            self._made[key] = _new_client(*key)
        return self._made[key]

    def cache_clear(self) -> None:
        self._made.clear()


client = _Clients()


def error_code(error: ClientError) -> str:
    return str(error.response.get("Error", {}).get("Code", ""))


@contextmanager
def reaching(endpoint: Endpoint) -> Iterator[None]:
    """Inside, clients talk to this endpoint, and AWS's errors become one line for the user."""
    token = _endpoint.set(endpoint)
    try:
        yield
    except exceptions.NoCredentialsError as error:
        raise ProdsynthError("no AWS credentials were found: run `aws configure`, or set AWS_PROFILE") from error
    except exceptions.NoRegionError as error:
        raise ProdsynthError("no AWS region is configured: give --region, or set AWS_DEFAULT_REGION") from error
    except exceptions.EndpointConnectionError as error:
        hint = ": is `prodsynth serve` running?" if _is_loopback(endpoint) else ""
        raise ProdsynthError(f"cannot connect to {endpoint.url or error.kwargs['endpoint_url']}{hint}") from error
    except ClientError as error:
        cause = error.response.get("Error", {}).get("Message") or "no reason given"
        raise ProdsynthError(f"AWS refused {error.operation_name} ({error_code(error)}): {cause}") from error
    except (exceptions.BotoCoreError, Boto3Error) as error:
        raise ProdsynthError(f"AWS: {error}") from error
    finally:
        _endpoint.reset(token)


def _is_loopback(endpoint: Endpoint) -> bool:
    return urlsplit(endpoint.url or "").hostname in LOOPBACK_HOSTS


def _new_client(service: str, endpoint: Endpoint) -> Any:
    if _is_loopback(endpoint):
        config = Config(retries={"mode": "standard", "total_max_attempts": 1}, proxies={})
        return _local_session(endpoint.region).client(service, endpoint_url=endpoint.url, config=config)
    # DynamoDB checks each request itself, and botocore's check of every value is slow.
    config = Config(retries={"mode": "standard", "max_attempts": 6}, parameter_validation=service != "dynamodb")
    return boto3.Session(region_name=endpoint.region).client(service, endpoint_url=endpoint.url, config=config)


def _local_session(region: str | None) -> Any:
    """An emulator takes any credentials, so no metadata service is asked for them."""
    session = botocore.session.get_session()
    for provider in ("container-role", "iam-role"):
        session.get_component("credential_provider").remove(provider)
    if session.get_credentials() is None:
        session.set_credentials("local", "local")
    return boto3.Session(botocore_session=session, region_name=region or LOCAL_REGION)
