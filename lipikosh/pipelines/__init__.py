"""Pipelines, found by name. Other packages add theirs under the entry point group below."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from lipikosh.errors import UsageError
from lipikosh.pipelines.base import Findings, Options, Pipeline

__all__ = ["Findings", "Options", "Pipeline", "find_pipeline", "pipeline_names"]

GROUP = "lipikosh.pipelines"
BUILT_IN = ("read", "wavelet", "numerals", "gamma", "zones", "roi", "tesseract")


def pipeline_names() -> list[str]:
    added = entry_points(group=GROUP).names - set(BUILT_IN)
    return [*BUILT_IN, *sorted(added)]


@cache
def find_pipeline(name: str) -> Pipeline[Any]:
    """Import the named pipeline, and no other."""
    if name in BUILT_IN:
        entry = EntryPoint(name, f"{__name__}.{name}:PIPELINE", GROUP)
    elif name in (added := entry_points(group=GROUP)).names:
        entry = added[name]
    else:
        raise UsageError(f"there is no pipeline {name}. Choose from {', '.join(pipeline_names())}.")
    try:
        pipeline = entry.load()
    except (ImportError, AttributeError) as error:
        raise UsageError(f"pipeline {name}: cannot load {entry.value}: {error}") from error
    if not isinstance(pipeline, Pipeline):
        raise UsageError(f"pipeline {name}: {entry.value} is not a lipikosh.Pipeline.")
    return pipeline
