"""Each test runs on SQLite and on PostgreSQL, and expects the same of both."""

import random
from fnmatch import fnmatchcase

import pytest

from db.search import Filters, hits, matching_pages, remove_pages, search
from lipikosh.search import expansion
from lipikosh.search.clause import Kind
from lipikosh.search.plan import QueryOptions
from lipikosh.search.script import Script
from tests.search.archive import box_at, enter, named, page_of

OPERATORS = QueryOptions(operators=True)


def run(database, query, **options):
    with database.reading() as connection:
        return list(search(connection, query, **options).hits)


def names(database, query, **options):
    return " ".join(hit.page.source.rpartition("/")[2] for hit in run(database, query, **options))


def test_what_each_kind_of_query_finds(database):
    pages = named(
        gu="ગાંધી ૧૯૪૭માં ગુજરાતમાં આવ્યા",
        bn="গান্ধী ১৯৪৭ সালে কলকাতা ও ঢাকায় গেলেন। কুল",
        en="Gandhi left Guja-\nrat, a well-\nknown e-mail says, on 01/06/2024",
        mixed="says e-mail, left Gandhi: 2024 06 01 in 1947",
        blank="",
    )
    enter(database, pages)
    expected = {
        "gandhi": "mixed en gu bn",
        '"gandhi"': "mixed en",
        "kolkata": "bn",
        "ગુજરાત": "gu",
        '"ગુજરાત"': "",
        "ঢাকা গান্ধী": "bn",
        "ঢাকা ગાંધી": "bn",
        'ঢাকা "ગાંધી"': "",
        "কাল": "",
        "1947": "bn mixed gu",
        "૧૯૪૭": "bn mixed gu",
        "ગુજ*": "gu",
        "kolk*": "bn",
        '"gandhi left"': "en",
        '"gandhi le"*': "en",
        '"left gujarat a"': "en",
        '"a well known"': "en",
        "well-known": "en",
        "e-mail": "mixed en",
        "01/06/2024": "en",
        "gandhi -1947": "en",
        "gandhi -kolkata -ગુજરાત": "mixed en",
        'left -"gandhi left"': "mixed",
        "gandhi -e-mail": "gu bn",
        "gandhi -sa*": "gu",
        "-gandhi": "",
    }
    assert {query: names(database, query) for query in expected} == expected


def test_no_query_is_an_error(database):
    enter(database, named(a="a b and near"))
    found = ['a"b', "AND", "a:b", "NEAR(a", "a & !b", "a:*", "'a'", "\\a", "a\0b", "^a", "\udcffa"]
    assert {query: names(database, query) for query in found} == dict.fromkeys(found, "a")
    nothing = ["", " ", '"', "*", "-", "%", "_", "@en", "'; DROP TABLE pages; --", "ক" * 5000, "া"]
    assert not any(run(database, query) for query in nothing)
    odd = [
        "(" * 300 + "x",
        "x OR (y " * 300,
        '"x y" NOT (z OR ' * 40,
        '"x y"~' + "9" * 5000,
        "x_?%*",
    ]
    assert not any(run(database, query, options=OPERATORS) for query in nothing + odd)
    assert not run(database, " ".join(f"word-{number}" for number in range(500)))


def test_near_matches_come_when_exact_ones_are_lacking_or_on_request(database):
    enter(database, named(misread="ગુજરાલ સરકાર", right="ગુજરાત"))

    def marked(query, **options):
        records = (hit.to_record() for hit in run(database, query, **options))
        return [(record["source"], record["near"]) for record in records]

    assert marked("ગુજરાત") == [("/scans/right", False)]
    assert marked("ગુજરાત", near=True) == [("/scans/right", False), ("/scans/misread", True)]
    assert marked("ગુજરાત સરકાર") == [("/scans/misread", True)]
    assert marked("ગુજરાત સરકાર", near=False) == []


def test_a_new_way_to_find_a_word_takes_no_near_match_away(database):
    enter(database, named(near="મારતી", new="मूर्ति", form="rivers", slip="rider"))
    assert [hit.match for hit in run(database, "moorti")] == ["romanised", "near"]
    assert [hit.match for hit in run(database, "river")] == ["inflected", "near"]


def test_a_hit_is_one_page_with_the_boxes_of_all_its_matches(database):
    enter(database, [page_of("salt is\nthe salt", "/scans/book.pdf", 3)])
    [hit] = (hit.to_record() for hit in run(database, "salt"))
    assert (hit["source"], hit["page"], hit["snippet"]) == (
        "/scans/book.pdf",
        3,
        "salt is the salt",
    )
    assert hit["boxes"] == [list(box_at(0, 0)), list(box_at(1, 1))]
    assert hit["marks"] == [[0, 4], [12, 16]]


def test_frequent_and_adjacent_words_rank_first(database):
    pages = named(a="salt x x march", b="salt x salt x salt x march", c="x x salt march")
    enter(database, pages)
    assert names(database, "salt") == "b a c"
    assert names(database, "salt march") == "c b a"


def test_the_best_page_leads_even_among_too_many_to_score(database, monkeypatch):
    monkeypatch.setattr(hits, "SCORED", 5)
    monkeypatch.setattr(hits, "COUNTED", 10)
    texts = {f"roman{n}": "મીઠું " * 20 for n in range(6)} | {
        f"p{n}": "march x mithun" for n in range(12)
    }
    enter(database, named(**texts, often="mithun " * 9, phrase="mithun march"))
    assert names(database, "mithun", limit=1) == "often"
    assert names(database, "mithun march", limit=1) == "phrase"

    everything = names(database, "mithun").split()
    paged = [names(database, "mithun", offset=offset, limit=3) for offset in range(0, 24, 3)]
    assert " ".join(paged).split() == everything
    assert sorted(everything) == sorted([*texts, "often", "phrase"])
    assert all(name.startswith("roman") for name in everything[-6:])
    with database.reading() as connection:
        first, last = (search(connection, "mithun", offset=at, limit=3) for at in (0, 18))
    assert (first.total, first.more, last.total, last.more) == (10, True, 20, False)


@pytest.mark.parametrize("scored", [3, 100])
def test_one_book_and_a_distance_keep_the_closest_first_however_they_are_paged(
    database, monkeypatch, scored
):
    monkeypatch.setattr(hits, "SCORED", scored)
    monkeypatch.setattr(hits, "_SCORED_WITH_SLACK", scored)
    texts = ["salts x march"] * 4 + ["march x salt"] * 4 + ["salt march"]
    enter(database, [page_of(text, "/scans/b.pdf", n) for n, text in enumerate(texts, 1)])
    enter(database, [page_of("salt", "/scans/other.pdf")])

    def numbers(query, **options):
        paged = (run(database, query, offset=at, limit=2, **options) for at in range(0, 10, 2))
        return [hit.page.number for some in paged for hit in some]

    in_book = numbers("salt", filters=Filters(book=run(database, "march")[0].page.book_id))
    assert (sorted(in_book[:5]), in_book[5:]) == ([5, 6, 7, 8, 9], [1, 2, 3, 4])
    assert numbers('"salt march"~1', options=OPERATORS) == [9, 5, 6, 7, 8]


def test_a_phrase_is_found_at_the_end_of_a_huge_page(database):
    """Past both the 16,383 positions and the 256 a word that a tsvector can hold."""
    enter(database, named(huge="the one " * 9000 + "the end " + "ক" * 3000))
    assert names(database, '"one the end"') == "huge"
    assert names(database, '"end the"') == ""
    assert names(database, "ক" * 3000) == "huge"


def test_phrases_agree_with_a_plain_scan_of_the_text(database):
    chance = random.Random(1)
    texts = {f"p{n:02}": " ".join(chance.choices("1234", k=12)) for n in range(20)}
    enter(database, named(**texts))
    for _ in range(25):
        wanted, unwanted = (" ".join(chance.choices("1234", k=3)) for _ in range(2))
        expected = [name for name, text in texts.items() if wanted in text and unwanted not in text]
        assert sorted(names(database, f'"{wanted}" -"{unwanted}"').split()) == expected


@pytest.mark.parametrize("query", ["1947", '"1947 5"', None])
def test_filters_narrow_searches_and_exports_alike(database, query):
    pages = [
        page_of("1947 5 ભારત", "/scans/a_/gu", confidence=0.5),
        page_of("1947 5 ভারত", "/scans/ab/bn", pipeline="zones"),
        page_of("1947 5 India", "s3://scans/a_/deep/en"),
    ]
    enter(database, pages)
    expected = {
        Filters(): "gu bn en",
        Filters(folder="/scans"): "gu bn",
        Filters(folder="/scans/a_/"): "gu",
        Filters(folder="/scans/a"): "",
        Filters(folder="/scans/ab/bn"): "bn",
        Filters(folder="s3://scans"): "en",
        Filters(folder="\0", pipeline="\0"): "",
        Filters(script=Script.BANGLA): "bn",
        Filters(pipeline="zones"): "bn",
        Filters(min_confidence=0.8): "bn en",
        Filters(max_confidence=0.8): "gu",
        Filters(folder="/scans", script=Script.LATIN): "",
    }
    for filters, found in expected.items():
        with database.reading() as connection:
            exported = [page.source[-2:] for page in matching_pages(connection, query, filters)]
        assert exported == found.split(), filters
        assert query is None or names(database, query, filters=filters) == found


def test_a_sample_of_pages_runs_through_the_whole_book(database):
    enter(database, [page_of("salt", "/scans/b.pdf", number) for number in range(1, 11)])
    with database.reading() as connection:
        few, enough = (matching_pages(connection, None, most=most) for most in (4, 10))
        assert [page.number for page in few] == [1, 4, 7, 10]
        assert len(list(enough)) == 10


def test_a_page_that_is_read_again_or_removed_leaves_no_trace(database):
    enter(database, named(a="before", b="before"))
    enter(database, named(a="after"), version="2")
    assert (names(database, "before"), names(database, "after")) == ("b", "a")
    with database.writing() as connection:
        remove_pages(connection, [hit.page.id for hit in search(connection, "before").hits])
    assert names(database, "before") == ""


def test_operators(database):
    pages = named(
        a="the salt march began",
        b="march to the sea for salt",
        c="a river and two bridges",
        d="a rover or a dri-\nver not far",
    )
    enter(database, pages)
    expected = {
        "salt OR river": "a b c",
        "salt sea OR river": "b c",
        "salt AND (sea OR river)": "b",
        "salt NOT sea": "a",
        "a NOT bridge": "d",
        'march NOT (river OR "salt march")': "b",
        '"salt march" OR (a -"a rover")': "a c",
        '"salt march"~3': "a",
        '"salt march"~4': "a b",
        '"salt sea march"~3': "b",
        '"salt sea march"~2': "",
        '"rover driver"~2': "d",
        'march -"salt march"~3': "b",
        "r?ver": "c d",
        "*iver": "c d",
        "*idge*": "c",
        "b*n": "a",
        "z?z OR sea": "b",
        "a -r*ver": "",
        "river?": "c",
        '"rover OR a"': "d",
        '"r?ver"': "",
        "NOT far": "d",
        "rover OR": "d",
    }

    def found(query):
        return " ".join(sorted(names(database, query, near=False, options=OPERATORS).split()))

    assert {query: found(query) for query in expected} == expected
    assert names(database, "salt OR river") == names(database, "r?ver", near=False) == ""


def test_nested_operators_agree_with_python(database):
    chance = random.Random(2)
    texts = {f"p{n:02}": " ".join(chance.choices("123456", k=6)) for n in range(24)}
    enter(database, named(**texts))

    def expression(depth):
        """As a query, and as Python."""
        if not depth:
            words = " ".join(chance.choices("123456", k=chance.randint(1, 2)))
            return f'"{words}"', f"'{words}' in text"
        (a, python_a), (b, python_b) = (expression(chance.randrange(depth)) for _ in range(2))
        sign, word = chance.choice([("OR", "or"), ("", "and"), ("NOT", "and not")])
        return f"({a} {sign} {b})", f"({python_a} {word} {python_b})"

    for query, python in (expression(4) for _ in range(25)):
        expected = [name for name, text in texts.items() if eval(python, {"text": text})]
        assert sorted(names(database, query, options=OPERATORS).split()) == expected, query


def test_wildcards_at_both_ends_agree_with_fnmatch(database):
    chance, letters = random.Random(4), "કાર્મ"
    words = {"મ" + "".join(chance.choices(["કા", "ર્મ", "મ", "ર"], k=4)) for _ in range(60)}
    enter(database, [page_of(word, f"/scans/{word}") for word in words])
    shapes = ["*{}{}*", "*{}{}{}*", "?{}{}{}{}*", "*{}{}{}*{}*", "*{}{}{}?{}{}{}*"]
    reached = set()
    for word in sorted(words)[:20]:
        for shape in shapes:
            wildcard = shape.format(*(word[1:] + letters))
            expected = {word for word in words if fnmatchcase(word, wildcard)}
            assert set(names(database, wildcard, options=OPERATORS).split()) == expected, wildcard
            reached.add(bool(expected))
    assert reached == {False, True}


def test_a_wildcard_that_reaches_too_many_words_says_so(database, monkeypatch):
    monkeypatch.setattr(expansion, "MOST_WILDCARD_WORDS", 2)
    enter(database, named(a="cat", b="bat", c="mat"))
    with database.reading() as connection:
        many, few = (search(connection, query, options=OPERATORS) for query in ("?at", "c?t"))
    assert (many.total, few.plan.notices) == (2, [])
    assert many.plan.notices == ["?at fits too many words: only 2 were searched. Add letters."]


def test_closer_kinds_rank_first_and_each_can_be_switched_off(database):
    texts = {"script": "गर्व " * 9, "old": "গর্ব্ব " * 9, "case": "গর্বের " * 9, "exact": "গর্ব x y"}
    enter(database, named(**texts))
    kinds = [hit.to_record()["match"] for hit in run(database, "গর্ব")]
    assert kinds == ["exact", "inflected", "variant", "transliterated"]
    for kind, name in zip(Kind, ("case", "old", "script"), strict=False):
        found = names(database, "গর্ব", options=QueryOptions(without=[kind]))
        assert set(texts) - set(found.split()) == {name}
    with database.reading() as connection:
        forms = search(connection, "গর্ব").plan.forms()
    assert list(forms.values()) == [["গর্বের"], ["গর্ব্ব"], ["गर्व"]]


def test_a_likely_misreading_ranks_above_another_slip(database):
    enter(database, named(a="ઉપાડવું ઉપાડવું", b="ઉધાડવું"))
    assert names(database, "ઉઘાડવું") == "b a"


def test_new_forms_take_away_no_hit_of_the_last_release(database):
    enter(database, named(near="rivet", form="rivers", both="salt bridges"))
    assert names(database, "river") == "form near"
    assert names(database, "salt -bridge") == "both"
