"""S3 and its look-alikes, through boto3 and the usual `AWS_*` variables."""

import os
import shutil
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache, partial
from mimetypes import guess_type
from pathlib import Path
from typing import TYPE_CHECKING

import boto3
import urllib3
from boto3.exceptions import S3UploadFailedError
from botocore import exceptions
from botocore.config import Config

from lipikosh.errors import LipikoshError, ServiceError, UsageError
from lipikosh.storage.base import (
    ChangedError,
    Entry,
    MissingError,
    StorageError,
    UnavailableError,
)
from lipikosh.storage.locations import S3, as_folder, printable, split_s3
from lipikosh.storage.outages import patiently

if TYPE_CHECKING:
    from mypy_boto3_s3 import S3Client
    from mypy_boto3_s3.type_defs import GetObjectOutputTypeDef, ListObjectsV2RequestTypeDef

_PAGE_SIZE = 1000
_VARIABLES = ("AWS_ENDPOINT_URL", "AWS_SECRET_ACCESS_KEY", "AWS_MAX_ATTEMPTS")
_BAD_CREDENTIALS = ("InvalidAccessKeyId", "SignatureDoesNotMatch", "InvalidToken")
_CREDENTIALS_HINT = "Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
_PASSING = ("SlowDown", "Throttling", "RequestTimeout", "ExpiredToken", "OperationAborted")


class NoBucketError(StorageError):
    """To a worker this is an outage like any other. To a user it is a wrong name."""

    exit_code = UsageError.exit_code


def _client() -> "S3Client":
    # One a process, since its connections must not cross a fork, and anew if the settings change.
    return _client_for(os.getpid(), *map(os.getenv, _VARIABLES))


@lru_cache(maxsize=1)
def _client_for(*_: object) -> "S3Client":
    config = Config(
        connect_timeout=5,
        read_timeout=30,
        retries={"mode": "standard", "total_max_attempts": int(os.getenv("AWS_MAX_ATTEMPTS", 3))},
        # Many compatible servers refuse the checksums that boto3 would send by default.
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )
    try:
        return boto3.Session().client("s3", config=config)
    except (ValueError, exceptions.BotoCoreError) as error:
        raise UsageError(f"the AWS_* settings are wrong: {error}") from error


@contextmanager
def _s3_errors(url: str) -> Iterator[None]:
    try:
        yield
    except exceptions.ClientError as error:
        raise _explain(error, url) from error
    except (exceptions.NoCredentialsError, exceptions.PartialCredentialsError) as error:
        raise StorageError(f"{url}: there are no credentials. {_CREDENTIALS_HINT}") from error
    except (exceptions.BotoCoreError, urllib3.exceptions.HTTPError, S3UploadFailedError) as error:
        raise ServiceError(f"S3 cannot be reached: {error}. Check AWS_ENDPOINT_URL.") from error


def _explain(error: exceptions.ClientError, url: str) -> LipikoshError:
    name, code = printable(url), error.response.get("Error", {}).get("Code", "")
    status = error.response["ResponseMetadata"]["HTTPStatusCode"]
    if code == "NoSuchBucket":
        return NoBucketError(
            f"there is no bucket {split_s3(url)[0]}. Check the name, or create it."
        )
    if code in _BAD_CREDENTIALS:
        return StorageError(f"{name}: the credentials were refused ({code}). {_CREDENTIALS_HINT}")
    if code == "InvalidObjectState":
        return UnavailableError(name, "is in an archive tier. Restore it and run again.")
    if status >= 500 or status == 429 or code in _PASSING:
        return ServiceError(f"S3 is busy or failing ({code}).")
    if status == 404:
        return MissingError(name, "is not there.")
    if status == 412:
        return ChangedError(name, "has changed since it was listed.")
    return UnavailableError(name, f"S3 refuses ({code}). Check the permissions and the region.")


@contextmanager
def _bucket_errors(url: str) -> Iterator[None]:
    """For work on a bucket as a whole, where a refusal is no one file's fault."""
    try:
        with _s3_errors(url):
            yield
    except UnavailableError as error:
        raise StorageError(str(error)) from error


def _version(etag: str) -> str:
    return etag.strip('"')


def list_objects(prefix: str) -> Iterator[Entry]:
    """Stream the objects whose URL starts with the prefix, in the order of their keys."""
    entries, token = _list_page(prefix, _PAGE_SIZE)
    yield from entries
    while token:
        # Hours of listing should not be lost to one throttled request.
        entries, token = patiently(partial(_list_page, prefix, _PAGE_SIZE, token), seconds=120)
        yield from entries


def first_object(prefix: str) -> Entry | None:
    entries, _ = _list_page(prefix, size=1)
    return entries[0] if entries else None


def _list_page(prefix: str, size: int, token: str = "") -> tuple[list[Entry], str]:
    bucket, start = split_s3(prefix)
    request: ListObjectsV2RequestTypeDef = {"Bucket": bucket, "Prefix": start, "MaxKeys": size}
    if token:
        request["ContinuationToken"] = token
    with _bucket_errors(prefix):
        answer = _client().list_objects_v2(**request)
    entries = [
        Entry(f"{S3}{bucket}/{item['Key']}", _version(item["ETag"]), item["Size"])
        for item in answer.get("Contents", ())
    ]
    return entries, answer.get("NextContinuationToken", "")


def look_up(url: str) -> Entry:
    # By listing, since the answer to HEAD has no body to tell a missing key from a missing bucket.
    entry = first_object(url)
    if entry is None or entry.location != url:
        raise MissingError(printable(url), "is not there.")
    return entry


def read_start(entry: Entry, length: int) -> bytes:
    if not entry.size:  # S3 refuses every range of an empty object
        return b""
    bucket, key = split_s3(entry.location)
    with _s3_errors(entry.location):
        answer = _client().get_object(Bucket=bucket, Key=key, Range=f"bytes=0-{length - 1}")
        with _same_version(answer, entry):
            return answer["Body"].read(length)


def download(entry: Entry, path: Path) -> None:
    bucket, key = split_s3(entry.location)
    with _s3_errors(entry.location):
        answer = _client().get_object(Bucket=bucket, Key=key)
        with _same_version(answer, entry), path.open("wb") as file:
            shutil.copyfileobj(answer["Body"], file, 1 << 20)


@contextmanager
def _same_version(answer: "GetObjectOutputTypeDef", entry: Entry) -> Iterator[None]:
    with answer["Body"]:
        if _version(answer["ETag"]) != entry.version:
            raise ChangedError(printable(entry.location), "has changed since it was listed.")
        yield


class Bucket:
    """Storage under a prefix of a bucket."""

    def __init__(self, url: str) -> None:
        self.url = url.removesuffix("/")
        self._name, self._prefix = split_s3(as_folder(url))

    def put(self, key: str, data: bytes) -> None:
        with _bucket_errors(self.url):
            _client().put_object(
                Bucket=self._name, Key=self._prefix + key, Body=data, ContentType=_media_type(key)
            )

    def put_file(self, key: str, path: Path) -> None:
        extra = {"ContentType": _media_type(key)}
        with _bucket_errors(self.url):
            _client().upload_file(str(path), self._name, self._prefix + key, extra)

    def put_all(self, folder: str, files: Mapping[str, bytes]) -> None:
        *others, last = ((f"{folder}/{name}", data) for name, data in files.items())
        _client()  # once, rather than by each thread
        with ThreadPoolExecutor(8) as threads:  # the time goes on round trips, not on bytes
            list(threads.map(lambda each: self.put(*each), others))
        self.put(*last)

    def get(self, key: str) -> bytes:
        with _s3_errors(f"{self.url}/{key}"):
            return _client().get_object(Bucket=self._name, Key=self._prefix + key)["Body"].read()

    def keys(self, folder: str = "") -> Iterator[str]:
        for entry in list_objects(as_folder(f"{self.url}/{folder}")):
            if not entry.location.endswith("/"):
                yield entry.location.removeprefix(f"{self.url}/")

    def remove(self, folder: str) -> None:
        for key in list(self.keys(folder)):
            self._delete(key)

    def check(self) -> None:
        key = f".lipikosh-check-{os.urandom(8).hex()}"
        self.put(key, b"\n")
        self._delete(key)

    def _delete(self, key: str) -> None:
        with _bucket_errors(self.url):
            _client().delete_object(Bucket=self._name, Key=self._prefix + key)


def _media_type(key: str) -> str:
    kind = guess_type(f"file{Path(key).suffix}")[0] or "application/octet-stream"
    return f"{kind}; charset=utf-8" if kind.startswith("text/") else kind
