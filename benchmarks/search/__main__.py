"""Time the first 20 hits of each kind of query, in archives of made-up pages of 300 words.

    python -m benchmarks.search 'sqlite:///search-{pages}.db'
    python -m benchmarks.search 'postgresql://localhost/search_{pages}' --pages 1000000

Create a PostgreSQL database first. It is filled on first use, and kept. Query words are picked
from running text, so common words are asked for as often as they are printed.
"""

import argparse
import gc
import random
import statistics
import sys
import time
from collections import Counter, defaultdict
from contextlib import closing
from itertools import product

from benchmarks.search import corpus
from benchmarks.search.archive import fill
from db import open_database
from db.search import Filters, search
from lipikosh.catalogue.books import new_id
from lipikosh.search.endings import letters
from lipikosh.search.plan import QueryOptions
from lipikosh.search.script import Script
from lipikosh.search.variants import transliterations

OPERATORS = {"options": QueryOptions(operators=True)}
LONG_AND_SHORT = str.maketrans("િીુিীু", "ીિૂীিূ")


def budget_ms(size):
    return 150 if size <= 100_000 else 300


def queries(chance, size):
    """One query of each kind. Most have an answer on a page picked at random."""
    number = chance.randrange(size)
    while corpus.language_of(number) == "en" and chance.random() < 0.5:
        number = chance.randrange(size)
    texts, language = corpus.texts_of(number), corpus.language_of(number)
    start = chance.randrange(len(texts) - 4)
    one, two, three, four = texts[start : start + 4]
    long = chance.choice([text for text in texts if len(text) > 4])
    absent = chance.choice(corpus.vocabulary("gu" if language == "en" else "en")).text
    intact = chance.choices(
        [entry for entry in corpus.entries_of(number) if entry.text in texts], k=2
    )
    name = chance.choice([text for text in texts if letters(text) > 1])
    shelf = corpus.source_of(number).rpartition("/")[0]
    record = corpus.record_of(number)
    decade = int(record["year"]) // 10 * 10
    yield "one word", one, {}
    yield "two words", f"{one} {two}", {}
    yield "phrase of two", f'"{one} {two}"', {}
    yield "phrase of three", f'"{one} {two} {three}"', {}
    yield "prefix", f"{long[:4]}*", {}
    yield "exclusion", f'{one} -"{absent}"', {}
    yield "filtered", one, {"filters": Filters(shelf, Script(language), "read")}
    yield "one book", one, {"filters": Filters(book=new_id(corpus.source_of(number), 0))}
    yield "an author", one, {"filters": Filters(author=record["author"])}
    yield "a decade", one, {"filters": Filters(year=(decade, decade + 9))}
    yield "another spelling", long.translate(LONG_AND_SHORT), {}
    yield "another script", min(transliterations(name), default=one), {}
    yield "romanised", intact[0].romanised, {}
    yield "two romanised", " ".join(entry.romanised for entry in intact), {}
    yield "near, unasked", corpus.misread(long, chance), {}
    yield "near, on request", one, {"near": True}
    yield "OR", f"{one} OR {two}", OPERATORS
    yield "brackets and NOT", f"({one} OR {two}) {three} NOT {absent}", OPERATORS
    yield "within 3 words", f'"{one} {four}"~3', OPERATORS
    yield "`r?ver`", f"{long[0]}?{long[2:]}", OPERATORS
    yield "`*iver`", f"*{long[-4:]}", OPERATORS
    yield "`*ive*`", f"*{long[1:5]}*", OPERATORS


def measure(database, size, rounds):
    """Milliseconds by kind of query, and how many queries of each kind found nothing."""
    chance, times, misses = random.Random(1), defaultdict(list), Counter()
    for _ in range(rounds):
        for kind, query, options in queries(chance, size):
            started = time.perf_counter()
            with database.reading() as connection:
                hits = list(search(connection, query, limit=20, **options).hits)
            times[kind].append(1000 * (time.perf_counter() - started))
            misses[kind] += not hits
    return times, misses


def p95(times):
    return statistics.quantiles(times, n=20)[-1]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("urls", nargs="+", help="database URLs, with {pages} in each")
    parser.add_argument("--pages", type=int, nargs="+", default=[100_000])
    parser.add_argument("--rounds", type=int, default=200, help="queries of each kind")
    arguments = parser.parse_args()
    for language in corpus.LANGUAGES:
        corpus.vocabulary(language)
    gc.freeze()  # or collecting would walk these words, and a query be charged for it
    heads, rows, slow = [], defaultdict(list), []
    for url, size in product(arguments.urls, arguments.pages):
        with closing(open_database(url.format(pages=size))) as database:
            fill(database, size)
            times, misses = measure(database, size, arguments.rounds)
            heads.append(f"{'SQLite' if database.is_sqlite else 'PostgreSQL'}, {size:,} pages")
        print(f"{heads[-1]}: found nothing: {dict(+misses)}", file=sys.stderr)
        for kind, some in times.items():
            rows[kind].append(f"{statistics.median(some):.0f}; {p95(some):.0f}")
            slow += [f"{kind} ({heads[-1]})"] * (p95(some) > budget_ms(size))
    print(f"| Query: median; p95 | {' | '.join(heads)} |\n|---|{'--:|' * len(heads)}")
    for kind, cells in rows.items():
        print(f"| {kind} | {' | '.join(cells)} |")
    if slow:
        sys.exit(f"Over budget: {', '.join(slow)}")


if __name__ == "__main__":
    main()
