"""The page task, and the Celery app that wraps it."""

import os


def use_one_thread() -> None:
    """A process a core does the work, and threads within each would only fight one another.

    Call this before numpy is imported.
    """
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
