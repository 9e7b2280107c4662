"""Logs go to standard error, and never carry a password."""

import logging
import sys

from lipikosh.redaction import redact


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, since a progress bar stands in for the stream while it shows.
        sys.stderr.write(redact(self.format(record)) + "\n")


def start_logging(*, service: bool) -> None:
    """A service logs each step, with its time. A command in a terminal only warns."""
    layout = "%(asctime)s %(levelname)s %(message)s" if service else "lipikosh: %(message)s"
    logging.basicConfig(format=layout, handlers=[_Handler()], force=True)
    for package in ("worker", "orchestrator"):
        logging.getLogger(package).setLevel(logging.INFO if service else logging.WARNING)
