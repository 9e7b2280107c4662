"""Two Celery workers on one job against two unconnected local runs, and what a page costs to keep.

Both sides read the same real pages with the default pipeline. Each job is timed by its ledger.
"""

import argparse
from pathlib import Path

from sqlalchemy import text

from benchmarks.cluster import cluster_site, copies, local_site, pictures_in

_DATABASE_BYTES = text("SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables")


def side_by_side(files, times):
    with local_site() as one, local_site() as two:
        runs = {
            site: site.start("run", copies(files, site.folder / "scans", times), "--workers", 1)
            for site in (one, two)
        }
        for site, run in runs.items():
            site.wait(run)
        return sum(site.last_job().rate for site in runs)


def together(files, times):
    with cluster_site() as site, site.workers(2):
        empty = site.ask(lambda connection: connection.scalar(_DATABASE_BYTES))
        site.timed("run", copies(files, site.folder / "scans", 2 * times))
        job = site.last_job()
        database = site.ask(lambda connection: connection.scalar(_DATABASE_BYTES)) - empty
        stored = [path for path in Path(site.settings.output).rglob("*") if path.is_file()]
        for name in sorted({path.name for path in stored}):
            size = sum(path.stat().st_size for path in stored if path.name == name)
            print(f"{name}: {size / job.counts.done / 1000:.1f} kB a page")
        print(f"PostgreSQL: {database / job.counts.done / 1000:.1f} kB a page")
    return job.rate


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="folders of real pages")
    parser.add_argument("--times", type=int, default=4, help="how often each process reads each")
    options = parser.parse_args()
    files = pictures_in(options.folders)
    apart, joined = side_by_side(files, options.times), together(files, options.times)
    print(f"two local runs: {apart:.2f} pages/s")
    print(f"two workers on one job: {joined:.2f} pages/s, or {joined / apart:.0%}")


if __name__ == "__main__":
    main()
