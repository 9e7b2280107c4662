"""Turning whatever a decoder raises into an error that names the file and the cause."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from lipikosh.errors import BadFileError, LimitError, LipikoshError

# PDFium, the warning filters and Pillow's pixel limit all belong to the whole process.
ONE_DECODER = threading.RLock()


class CutOffError(Exception):
    """The data ends before the picture does."""


@contextmanager
def decoding(name: str, kind: str) -> Iterator[None]:
    """Run a decoder on the file `name`, whose format is `kind`."""
    try:
        with ONE_DECODER, warnings.catch_warnings(action="ignore"):
            yield
    except LipikoshError:
        raise
    except MemoryError as error:
        raise LimitError(name, "needs more memory than this process may have.") from error
    except Exception as error:  # on damaged data, decoders raise anything from KeyError down
        raise BadFileError(name, _cause(error, kind)) from error


def _cause(error: Exception, kind: str) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"cannot be read: {error.strerror}."
    if isinstance(error, CutOffError) or "truncated" in str(error).lower():
        return f"is cut off: the {kind} data ends too soon. Copy or scan it again."
    detail = " ".join(str(error).split()).rstrip(".") or type(error).__name__
    if detail.startswith("decoder error"):  # all that Pillow says when libtiff fails
        detail = "its compressed data does not decode"
    return f"is a damaged, cut-off or unsupported {kind} file ({detail}). Copy or save it again."
