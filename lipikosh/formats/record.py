"""The page record, as `page.json` and as a line of a JSONL export."""

import json

from lipikosh.errors import BadFileError
from lipikosh.page import SCHEMA, Page


def dump_page(page: Page) -> bytes:
    """One line of UTF-8, with its line feed."""
    line = json.dumps(page.to_record(), ensure_ascii=False, separators=(",", ":"))
    # JSON allows these three raw, but many readers of JSONL end a line at them.
    for separator in "\x85\u2028\u2029":
        line = line.replace(separator, f"\\u{ord(separator):04x}")
    return f"{line}\n".encode(errors="backslashreplace")


def load_page(data: bytes, name: str) -> Page:
    """The page in a record. Raises BadFileError, which calls the record `name`."""
    try:
        record = json.loads(data)
        if record["schema"] > SCHEMA:
            cause = f"has schema {record['schema']}, from a later Lipikosh. Upgrade to read it."
            raise BadFileError(name, cause)
        return Page.from_record(record)
    except KeyError as error:
        raise BadFileError(name, f"is not a page record: it has no {error}.") from error
    except (ValueError, TypeError) as error:
        raise BadFileError(name, f"is not a page record: {error}.") from error
