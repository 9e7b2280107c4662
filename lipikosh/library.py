"""Reading from Python, with no database."""

import os
from collections.abc import Iterator
from pathlib import Path

from lipikosh.decoding import open_document
from lipikosh.limits import Limits
from lipikosh.page import Page
from lipikosh.recipe import Recipe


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
    file = Path(path).absolute()
    source = os.fsencode(file).decode("utf-8", "backslashreplace")
    with open_document(file, source, limits or Limits()) as document:
        for number in range(1, document.page_count + 1):
            page, _ = recipe.apply(document.scan(number), source, number)
            yield page
