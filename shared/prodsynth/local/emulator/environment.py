"""The process environment during a run on moto."""

import os
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager

REGION = "us-east-1"

_USERS_SETTINGS = ("AWS_", "BOTO_", "MOTO_", "POWERTOOLS_", "TEST_SERVER_MODE", "TEST_PROXY_MODE")
_DUMMY_ACCOUNT = {
    "AWS_ACCESS_KEY_ID": "local",
    "AWS_SECRET_ACCESS_KEY": "local",
    "AWS_DEFAULT_REGION": REGION,
    "AWS_REGION": REGION,
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    "BOTO_CONFIG": os.devnull,
    "AWS_EC2_METADATA_DISABLED": "true",
    "VALIDATE_LAMBDA_S3": "false",  # handlers run from their source, so no code is uploaded
}


def dummy_account() -> AbstractContextManager[None]:
    """Hide the user's credentials, profiles and endpoints."""
    hidden = dict.fromkeys(name for name in os.environ if name.startswith(_USERS_SETTINGS))
    return variables(hidden | _DUMMY_ACCOUNT)


@contextmanager
def variables(values: Mapping[str, str | None]) -> Iterator[None]:
    """Set variables for a while; None unsets one."""
    # mock.patch.dict empties the whole environment as it restores it, which another thread could see.
    before = {name: os.environ.get(name) for name in values}
    try:
        _assign(values)
        yield
    finally:
        _assign(before)


def _assign(values: Mapping[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
