"""Make the fixtures of a release, with that release's own code.

git worktree add ../released COMMIT
PYTHONPATH=../released:. python tests/releases/pin.py tests/releases/VERSION
"""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import interface
from archive import MADE_IN, MODIFIED_NS
from PIL import Image

import lipikosh
from tests import servers
from tests.methods.glyphs.shapes import write_folder

CHECKOUT = Path(lipikosh.__file__).parents[1]
HOME = Path(MADE_IN)
QUERIES = ("પુસ્તકાલય", "গ্রন্থাগার", "pustakalay", "1947", '"river and town"')


def run(*arguments, database="", code=0):
    settings = {"LIPIKOSH_HOME": MADE_IN, "LIPIKOSH_DATABASE_URL": database}
    result = subprocess.run(
        [sys.executable, "-m", "orchestrator", *map(str, arguments)],
        cwd=HOME,
        env={**os.environ, "PYTHONPATH": str(CHECKOUT), "LIPIKOSH_WORKERS": "1", **settings},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == code, result.stderr
    return result.stdout


def sample(name, height, shrink):
    """The top of a sample, small and grey."""
    image = Image.open(CHECKOUT / "samples" / name).convert("L")
    return image.crop((0, 0, image.width, height)).reduce(shrink)


def write_scans():
    for name in ("scans", "inbox"):
        (HOME / name).mkdir()
    gujarati, bangla = sample("gujarati-page.jpg", 400, 2), sample("bangla-page.jpg", 400, 2)
    gujarati.save(HOME / "scans/ગામ.jpg")
    pages = {"save_all": True, "append_images": [sample("cover.jpg", 1200, 3)]}
    bangla.save(HOME / "scans/book.tif", compression="jpeg", **pages)
    (HOME / "scans/torn.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    sample("sign.jpg", 860, 3).save(HOME / "inbox/sign.jpg")
    for path in HOME.glob("*/*"):
        os.utime(path, ns=(MODIFIED_NS, MODIFIED_NS))


def fill(database):
    """Three pages, one with a second result that is not shown, a failure, a schedule and a job."""

    def do(*arguments, code=0):
        return run(*arguments, database=database, code=code)

    def lines(*arguments):
        return list(map(json.loads, do(*arguments).splitlines()))

    do("run", "scans/ગામ.jpg", "--pipeline", "zones", "--crops", "none")
    do("run", "scans", code=1)
    nightly = ("nightly", "--cron", "30 2 * * *", "--timezone", "Asia/Kolkata", "--prune")
    do("schedule", "add", *nightly, "--lang", "gu,en", "--exclude", "drafts", "scans")
    do("run", "inbox", "--no-wait")
    return {
        "status": json.loads(do("status", "--json")),
        "schedules": lines("schedule", "list", "--json"),
        "pages": lines("export", "--format", "jsonl"),
        "searches": {query: lines("search", query, "--json") for query in QUERIES},
    }


DERIVED = ("search_index", "search_trigrams", "sqlite")


def dump_sqlite():
    """Less the tables behind the full-text indexes, which triggers fill."""
    with closing(sqlite3.connect(HOME / "lipikosh.db")) as connection:
        ours = " AND ".join(f"name NOT GLOB '{each}_*'" for each in DERIVED)
        schema = [
            f"{sql};" for [sql] in connection.execute(f"SELECT sql FROM sqlite_master WHERE {ours}")
        ]
        rows = [line for line in connection.iterdump() if line.startswith('INSERT INTO "')]
    derived = tuple(f'INSERT INTO "{each}' for each in DERIVED)
    return "\n".join([*schema, *(row for row in rows if not row.startswith(derived))])


def dump_postgresql(server, url):
    command = [server.programs / "pg_dump", "--inserts", "--no-owner", url]
    script = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    return "\n".join(line for line in script.splitlines() if not line.startswith(("--", "\\")))


def pack(path, answers, script):
    with ZipFile(path, "w", ZIP_DEFLATED) as packed:
        packed.writestr("answers.json", json.dumps(answers, ensure_ascii=False))
        packed.writestr("database.sql", script)
        for file in sorted(HOME.glob("*/**/*.*")):
            if file.is_file():
                packed.write(file, file.relative_to(HOME))
    shutil.rmtree(HOME / "results")


def pin_models(target):
    shutil.copy(CHECKOUT / "lipikosh/models/reader.onnx", target)
    for pipeline, classes in (("roi", "OIK"), ("numerals", "2458")):
        folder = write_folder(HOME / pipeline, {text: text for text in classes}, each=3)
        run("train", folder, "--pipeline", pipeline, "--to", target / f"{pipeline}.npz")


def pin_interface(target):
    names = {
        "commands": interface.commands(),
        "settings": interface.settings(),
        "routes": interface.routes(),
        "modules": list(interface.modules()),
        "names": interface.public_names(),
    }
    (target / "interface.json").write_text(json.dumps(names, indent=1) + "\n")


def main(target):
    target.mkdir(exist_ok=True)
    pin_interface(target)
    HOME.mkdir()
    try:
        write_scans()
        pack(target / "sqlite.zip", fill(database=""), dump_sqlite())
        with servers.PostgreSQL() as server:
            url = server.new_database()
            pack(target / "postgresql.zip", fill(url), dump_postgresql(server, url))
        pin_models(target)
    finally:
        shutil.rmtree(HOME)


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
