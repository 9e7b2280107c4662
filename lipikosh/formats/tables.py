"""A row for each word: `words.tsv` for scripts, and CSV for spreadsheets."""

from collections.abc import Iterator

from lipikosh.page import Page

_COLUMNS = ("region", "line", "word", "left", "top", "right", "bottom", "confidence", "text")


def words_tsv(page: Page) -> bytes:
    """Tab-separated and unquoted, which is safe because no word holds white space."""
    rows = (_COLUMNS, *_word_rows(page))
    return "".join("\t".join(row) + "\n" for row in rows).encode()


def _word_rows(page: Page) -> Iterator[tuple[str, ...]]:
    for r, region in enumerate(page.regions, 1):
        for n, line in enumerate(region.lines, 1):
            for w, word in enumerate(line.words, 1):
                place = map(str, (r, n, w, *word.box))
                yield *place, f"{word.confidence:.3f}", " ".join(word.text.split())
