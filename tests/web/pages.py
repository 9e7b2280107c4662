"""The archive that the site is tested on. A page's id is its place in the list, from 1."""

from tests.search.archive import page_of

MARKUP = "<img/src=x/onerror=alert(1)>"
AWKWARD_NAME = f"/scans/signs/\"'&#?%\r\n{MARKUP.replace('/', ' ')}.png"

PAGES = [
    page_of("The salt march\nbegan here? in 1930", "/scans/books/march.pdf", 1),
    page_of("ગાંધી દાંડીમાં આવ્યા\nsalt", "/scans/books/march.pdf", 2),
    page_of(f"markup {MARKUP} {{{{7*7}}}}", AWKWARD_NAME),
    page_of("sideways sign", "/scans/signs/turned.png", rotation=90),
    page_of("", "/scans/signs/blank\udcff.png"),
]
