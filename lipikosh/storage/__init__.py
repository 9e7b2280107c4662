"""Folders and S3 buckets, as the source of scans and as the home of results."""

from lipikosh.storage.base import MissingError, Storage, StorageError
from lipikosh.storage.folder import Folder
from lipikosh.storage.locations import absolute, is_s3

__all__ = ["MissingError", "Storage", "StorageError", "open_storage"]


def open_storage(url: str) -> Storage:
    """The storage at a path or an `s3://bucket/prefix` URL. Nothing is touched yet."""
    location = absolute(url)
    if is_s3(location):
        from lipikosh.storage.s3 import Bucket  # boto3 is slow to import

        return Bucket(location)
    return Folder(location)
