"""Pages a second with a pipeline that does nothing: the cost of everything around the reading.

Each page is still claimed, decoded, stored as six files, indexed and committed.
"""

import argparse

from benchmarks.cluster import cluster_site, copies, local_site
from tests.ledger.probe import draw


def measure(site, pages):
    scans = copies([draw(site.folder / "page.png", 1)], site.folder / "scans", pages)
    seconds = site.timed("run", scans, "--pipeline", "probe", "--workers", 2)
    assert site.last_job().counts.done == pages
    return f"{pages / seconds:.0f} pages/s, start-up included"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=4000)
    pages = parser.parse_args().pages
    with cluster_site() as site, site.workers(2):
        print(f"Celery and PostgreSQL, two workers: {measure(site, pages)}", flush=True)
    with local_site() as site:
        print(f"two local processes and SQLite: {measure(site, pages)}")


if __name__ == "__main__":
    main()
