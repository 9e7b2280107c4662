"""From a file to the pictures that a viewer shows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import PIL.Image
import PIL.ImageOps

from lipikosh.errors import BadFileError
from lipikosh.image import Image
from lipikosh.limits import Limits


@dataclass(frozen=True, slots=True)
class Scan:
    image: Image
    dpi: float | None = None


@dataclass(frozen=True)
class Document:
    picture: PIL.Image.Image
    page_count: int = 1

    def scan(self, number: int) -> Scan:
        upright = PIL.ImageOps.exif_transpose(self.picture)
        return Scan(np.asarray(upright.convert("L" if upright.mode in "1L" else "RGB")))


@contextmanager
def open_document(path: Path, name: str, limits: Limits) -> Iterator[Document]:
    """Open a file by its content. Errors call it `name`."""
    try:
        picture = PIL.Image.open(path)
    except OSError as error:
        raise BadFileError(name, str(error)) from error
    with picture:
        yield Document(picture)
