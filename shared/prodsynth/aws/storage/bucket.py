"""S3 objects."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from botocore.exceptions import ClientError

from prodsynth.aws.clients import client, error_code
from prodsynth.aws.storage import codec

T = TypeVar("T")


class MissingObject(LookupError):
    pass


class Download(NamedTuple):
    path: Path
    version: str
    metadata: dict[str, str]


@dataclass(frozen=True)
class Bucket:
    name: str

    def get(self, key: str) -> Any:
        try:
            return client("s3").get_object(Bucket=self.name, Key=key)
        except ClientError as error:
            if error_code(error) == "NoSuchKey":
                raise MissingObject(f"s3://{self.name}/{key} does not exist") from error
            raise

    def read_bytes(self, key: str) -> bytes:
        return bytes(self.get(key)["Body"].read())

    def write_bytes(self, key: str, content: bytes, **conditions: str) -> None:
        client("s3").put_object(Bucket=self.name, Key=key, Body=content, **conditions)

    def read(self, key: str, kind: type[T]) -> T:
        return codec.decode(self.read_bytes(key), kind)

    def find(self, key: str, kind: type[T]) -> T | None:
        try:
            return self.read(key, kind)
        except MissingObject:
            return None

    def write(self, key: str, value: object, **conditions: str) -> None:
        self.write_bytes(key, codec.encode(value), **conditions)

    def delete(self, key: str) -> None:
        client("s3").delete_object(Bucket=self.name, Key=key)

    def files(self, prefix: str) -> list[str]:
        """The keys under a prefix, without the folder markers that the S3 console makes."""
        pages = client("s3").get_paginator("list_objects_v2").paginate(Bucket=self.name, Prefix=prefix)
        return [entry["Key"] for page in pages for entry in page.get("Contents", []) if not entry["Key"].endswith("/")]

    def upload(self, key: str, path: Path, metadata: dict[str, str] | None = None) -> None:
        client("s3").upload_file(str(path), self.name, key, ExtraArgs={"Metadata": metadata or {}})

    @contextmanager
    def download(self, key: str) -> Iterator[Download]:
        response = self.get(key)
        with tempfile.NamedTemporaryFile() as file:
            shutil.copyfileobj(response["Body"], file, 1 << 20)
            file.flush()
            yield Download(Path(file.name), response.get("VersionId") or response["ETag"], response["Metadata"])
