"""A pipeline that does next to nothing, or misbehaves on purpose, and the pictures that steer it.

A picture's width is its number, which is "read" as the word `n17`. Its height says how to behave.
"""

import ctypes
import os
import signal
import time
from enum import IntEnum
from pathlib import Path

import PIL.Image
from pydantic import Field

from lipikosh import Box, Findings, Line, Options, Pipeline, Region, Word

_NARROWEST = 40


class Act(IntEnum):
    READ = 20
    CRASH = 22
    HANG = 24
    HANG_IN_C = 26
    RAISE = 28
    WAIT = 30
    """Until the test opens the gate."""
    BLOAT = 32


class ProbeOptions(Options):
    mark: str = Field("n", description="What each word starts with.")
    confidence: float = Field(0.9, gt=0, le=1, description="That of each word.")


def _probe(image, options):
    act, number = image.shape[0], image.shape[1] - _NARROWEST
    if (folder := os.getenv("PROBE_FOLDER")) and act in list(Act):  # `doctor` has its own picture
        with Path(folder, "calls").open("a") as calls:
            calls.write(f"{number} {os.getpid()}\n")
    if act == Act.CRASH:
        os.kill(os.getpid(), signal.SIGKILL)
    if act == Act.HANG:
        time.sleep(300)
    if act == Act.HANG_IN_C:
        ctypes.PyDLL(None).sleep(300)  # without letting go of the interpreter
    if act == Act.RAISE and not Path(folder, "open").exists():
        raise ValueError("not \0 this \udcff one")
    while act == Act.WAIT and not Path(folder, "open").exists():
        time.sleep(0.02)
    box = Box(2, 2, 30, 18)
    line = Line(box, (Word(box, f"{options.mark}{number}", options.confidence),))
    files = {"large": bytes(8 << 20)} if act == Act.BLOAT else {}
    return Findings((Region(box, (line,)),), files=files)


PIPELINE = Pipeline(
    "probe", "For tests.", ProbeOptions, _probe, lambda _: {"probe": os.getenv("PROBE_MODEL", "1")}
)


def install(folder):
    """Make the pipeline known to any Python that has this folder on its path."""
    info = folder / "probe-1.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: probe\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[lipikosh.pipelines]\nprobe = {__name__}:PIPELINE\n")


def draw(path, *pages, kind=None):
    """Write a file of these pages. Each is a number, or a number and an Act."""
    steering = [page if isinstance(page, tuple) else (page, Act.READ) for page in pages]
    first, *rest = (PIL.Image.new("L", (_NARROWEST + n, act), 200) for n, act in steering)
    path.parent.mkdir(parents=True, exist_ok=True)
    more = {"save_all": True, "append_images": rest} if rest else {}
    first.save(path, kind, **more)
    # Two versions in quick succession could have one size and, by a coarse clock, one time.
    os.utime(path, ns=(time.time_ns(), time.time_ns()))
    return path
