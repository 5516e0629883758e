"""boto3 clients, made once for each Lambda instance."""

from functools import cache
from typing import Any

import boto3
from botocore.config import Config
from botocore.exceptions import ClientError


@cache
def client(service: str) -> Any:
    return boto3.Session().client(service, config=Config(retries={"mode": "standard", "max_attempts": 6}))


def error_code(error: ClientError) -> str:
    return str(error.response.get("Error", {}).get("Code", ""))
