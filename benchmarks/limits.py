"""What `lipikosh run` costs past the limits, and just below them.

    python -m benchmarks.limits refusals   # each file is past a default limit
    python -m benchmarks.limits sheets     # 10 and 100 megapixels of small print

Figures are for the whole command, start-up included, with one worker and a new archive.
Memory is the peak of its largest process.
"""

import argparse
import json
import os
import random
import resource
import struct
import subprocess
import sys
import time
import zlib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
import numpy as np
import pikepdf
import PIL.Image

from lipikosh import LimitError, Limits
from lipikosh.decoding import open_document

LIPIKOSH = [sys.executable, "-m", "orchestrator"]
MEMORY_CAP = 1_500_000_000
SIDE = 30_000
VOCABULARY = "the of river market harvest district council railway price cotton monsoon report"


def huge_picture(path):
    options = {"compression": "group4"} if path.suffix == ".tif" else {}
    PIL.Image.new("1", (SIDE, SIDE), 1).save(path, **options)


def huge_jpeg(path):
    PIL.Image.new("L", (SIDE, SIDE), 255).save(path)


def pdf_with_huge_picture(path):
    pdf = pikepdf.new()
    page = pdf.add_blank_page()
    scan = pdf.make_stream(zlib.compress(bytes(SIDE * SIDE // 8)), Width=SIDE, Height=SIDE)
    scan.Subtype, scan.Filter = pikepdf.Name.Image, pikepdf.Name.FlateDecode
    scan.ColorSpace, scan.BitsPerComponent = pikepdf.Name.DeviceGray, 1
    page.add_resource(scan, pikepdf.Name.XObject, pikepdf.Name.Scan)
    page.contents_add(b"612 0 0 792 0 0 cm /Scan Do")
    pdf.save(path)


def endless_pdf(path):
    pdf = pikepdf.new()
    tree = pdf.Root.Pages
    blank = {"/Type": pikepdf.Name.Page, "/MediaBox": [0, 0, 612, 792], "/Parent": tree}
    tree.Count = Limits().max_pages + 1
    tree.Kids = [pdf.make_indirect(pikepdf.Dictionary(blank)) for _ in range(int(tree.Count))]
    pdf.save(path)


def endless_tiff(path):
    """A million one-pixel pages, which all show the file's first byte."""
    tags = {256: 1, 257: 1, 258: 8, 262: 1, 273: 0, 279: 1}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    directory = struct.pack("<H", len(tags)) + entries
    offsets = (struct.pack("<I", 8 + page * (len(directory) + 4)) for page in range(10**6))
    path.write_bytes(b"II*\0" + directory.join(offsets) + directory + bytes(4))


def heavy_file(path):
    path.write_bytes(b"II*\0")
    os.truncate(path, Limits().max_bytes + 1)


PAST_A_LIMIT = {
    "900-megapixels.png": huge_picture,
    "900-megapixels.tif": huge_picture,
    "900-megapixels.jpg": huge_jpeg,
    "900-megapixels.pdf": pdf_with_huge_picture,
    "20001-pages.pdf": endless_pdf,
    "1000000-pages.tif": endless_tiff,
    "4-gibibytes.tif": heavy_file,
}


def broadsheet(path, megapixels):
    """Columns of type of one size on tinted paper, as a colour JPEG. Returns the words."""
    width = round((megapixels * 1e6 / 1.4) ** 0.5)
    image = np.full((round(1.4 * width), width, 3), (200, 226, 236), np.uint8)
    choose, words = random.Random(0).choices, []
    for left in range(60, width - 800, 840):
        for baseline in range(100, len(image) - 60, 48):
            line = choose(VOCABULARY.split(), k=5)
            place = (left, baseline)
            cv2.putText(image, " ".join(line), place, cv2.FONT_HERSHEY_COMPLEX, 1, (40, 40, 40), 2)
            words += line
    cv2.imwrite(str(path), image)
    return words


def apart(make, *arguments):
    """Make a file in another process, whose memory the measured command will not inherit."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(make, *arguments).result()


def run(path, memory_cap=resource.RLIM_INFINITY):
    """The command's messages, wall seconds, CPU seconds and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [*LIPIKOSH, "--home", f"{path}.home", "run", "--workers", "1", path],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (memory_cap, memory_cap)),
    )
    messages = process.stdout.read()
    _, _, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    return messages, wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def seconds_to_refuse(path):
    """CPU time without the command's start-up, as in a job of many files."""
    start = time.process_time()
    with suppress(LimitError), open_document(path, path.name, Limits()) as document:
        document.scan(1)
    return time.process_time() - start


def refusals(folder):
    print(f"{'file':20} {'wall s':>7} {'CPU s':>7} {'MB':>6} {'of that, to refuse':>19}")
    for name, make in PAST_A_LIMIT.items():
        apart(make, folder / name)
        messages, wall, cpu, memory = run(folder / name, MEMORY_CAP)
        if "LIPIKOSH_MAX_" not in messages:
            sys.exit(f"{name} was not refused for a limit:\n{messages}")
        alone = apart(seconds_to_refuse, folder / name)
        print(f"{name:20} {wall:7.1f} {cpu:7.1f} {memory:6.0f} {alone:17.2f} s", flush=True)


def sheets(folder):
    print(f"{'megapixels':>10} {'words':>7} {'read':>7} {'wall s':>7} {'CPU s':>7} {'MB':>6}")
    for megapixels in (10, 100):
        path = folder / f"{megapixels}.jpg"
        words = apart(broadsheet, path, megapixels)
        messages, wall, cpu, memory = run(path)
        if not (record := subprocess.check_output([*LIPIKOSH, "--home", f"{path}.home", "export"])):
            sys.exit(f"{path.name} was not read:\n{messages}")
        read = (Counter(words) & Counter(json.loads(record)["text"].split())).total() / len(words)
        costs = f"{wall:7.1f} {cpu:7.1f} {memory:6.0f}"
        print(f"{megapixels:10} {len(words):7} {read:7.1%} {costs}", flush=True)


def main():
    parts = {"refusals": refusals, "sheets": sheets}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    part = parts[parser.parse_args().part]
    for name in [name for name in os.environ if name.startswith("LIPIKOSH_")]:
        del os.environ[name]  # the limits are the defaults, and no real archive is touched
    with TemporaryDirectory() as folder:
        part(Path(folder))


if __name__ == "__main__":
    main()
