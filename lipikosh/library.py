"""Reading from Python, with no database."""

import os
from collections.abc import Iterator
from pathlib import Path

from lipikosh.decoding import open_document
from lipikosh.limits import Limits
from lipikosh.page import Page
from lipikosh.recipe import Recipe
from lipikosh.storage.locations import absolute, printable


def read(
    path: str | os.PathLike[str],
    pipeline: str = "read",
    *,
    limits: Limits | None = None,
    **options: object,
) -> Iterator[Page]:
    """Yield the pages of an image or PDF. Keywords are the pipeline's options, as with `--set`.

    Raises UsageError for an unknown pipeline or option, and BadFileError for a bad file.
    """
    recipe = Recipe.of(pipeline, options)
    location = absolute(os.fspath(path))
    source = printable(location)
    with open_document(Path(location), source, limits or Limits()) as document:
        for number in range(1, document.page_count + 1):
            page, _ = recipe.apply(document.scan(number), source, number)
            yield page
