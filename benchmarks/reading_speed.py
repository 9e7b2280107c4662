"""The whole job on one worker, beside one-thread Tesseract on the same pages.

    python -m benchmarks.reading_speed guj=DATA/gu-pages ben=DATA/bn-pages [release=CHECKOUT]

Each argument is Tesseract's language for a folder or file; Lipikosh is told none. Its time is that
of `lipikosh run` into a new archive: start-up, decoding, crops and index included. Tesseract only
prints text. `release` is a checkout of another version, to time likewise. All runs on one core.
"""

import os
import subprocess
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from lipikosh import Limits
from lipikosh.decoding import SUFFIXES, open_document
from lipikosh.formats import page_files
from lipikosh.formats.crops import CropLevel
from lipikosh.pipelines import read
from lipikosh.reading.recognition import cutting, latin, lines, recogniser
from lipikosh.recipe import Recipe

STAGES = {
    "page analysis": [(read, "analyse")],
    "finding lines": [(read, "segment")],
    "cutting strips": [(cutting.Pyramid, "measure"), (cutting.Pyramid, "strip"), (lines, "to_ink")],
    "recogniser": [(recogniser.Recogniser, "__call__")],
    "beam search and spelling": [(lines, "decode")],
    "Latin model": [(latin, "read_latin")],
    "word boxes and layout": [(read, "lay_out_print"), (read, "lay_out_scene")],
}
TURNS = 5
"""A shared machine's speed drifts. In each turn every version reads all pages, and Tesseract its
share of them."""
PRODUCTS_A_FRAME = 1.93e6
"""The recogniser's multiplications for each frame that it gives."""


def seconds(*command, checkout="."):
    start = time.perf_counter()
    environment = os.environ | {
        "OMP_THREAD_LIMIT": "1",
        "PYTHONPATH": str(Path(checkout).absolute()),
    }
    subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def whole_job(files, checkout="."):
    with TemporaryDirectory() as home:
        lipikosh = [sys.executable, "-m", "orchestrator", "--home", home]
        return seconds(*lipikosh, "run", "--workers", "1", *files, checkout=checkout)


def tesseract(pages, added):
    return sum(
        seconds("tesseract", file, "-", "-l", code if code == "eng" else code + added)
        for file, code in pages
    )


def stage_times(files):
    spent, frames = Counter(), []

    def timed(stage, function):
        def call(*arguments, **keywords):
            start = time.perf_counter()
            result = function(*arguments, **keywords)
            spent[stage] += time.perf_counter() - start
            frames.append(len(result) if stage == "recogniser" else 0)
            return result

        return call

    def decoded(file):
        with open_document(file, file.name, Limits()) as document:
            return document.scan(1)

    for stage, places in STAGES.items():
        for owner, name in places:
            setattr(owner, name, timed(stage, getattr(owner, name)))
    recipe = Recipe.of("read", {})
    for file in files:
        scan = timed("decoding the file", decoded)(file)
        page, findings = recipe.apply(scan, file.name, 1)
        timed("preview, crops and record", page_files)(page, scan.image, findings, CropLevel.LINES)
    return spent, sum(frames)


def main(arguments):
    pages, releases = {}, []
    for code, _, name in (argument.partition("=") for argument in arguments):
        place = Path(name).absolute()
        if code == "release":
            releases.append(place)
            continue
        found = sorted(place.iterdir()) if place.is_dir() else [place]
        pages |= {file: code for file in found if file.suffix.lower() in SUFFIXES}
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    spent = defaultdict(list)
    for turn in range(TURNS):
        spent["ours"].append(whole_job(pages))
        for checkout in releases:
            spent[checkout.name].append(whole_job(pages, checkout))
        share = list(pages.items())[turn::TURNS]
        for title, added in (("one language", ""), ("English added", "+eng")):
            spent[f"Tesseract, {title}"].append(tesseract(share, added) * TURNS)
    turns = spent.pop("ours")
    ours = mean(turns)
    print(f"{len(pages)} pages. lipikosh run: {ours:.1f} s, {ours / len(pages):.3f} s a page")
    for title, theirs in spent.items():
        each = ", ".join(f"{one / other:.1f}" for one, other in zip(theirs, turns, strict=True))
        print(f"{title}: {mean(theirs):.1f} s, {mean(theirs) / ours:.2f} times as long ({each})")
    stages, frames = stage_times(pages)
    for stage, spent in stages.items():
        print(f"{stage:28}{1000 * spent / len(pages):5.0f} ms a page")
    rate = frames * PRODUCTS_A_FRAME / stages["recogniser"]
    print(f"The recogniser made {rate / 1e9:.0f} billion products a second.")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
