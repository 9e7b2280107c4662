import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lipikosh import BadFileError, UsageError
from lipikosh.evaluation import Label, find_cases
from lipikosh.evaluation.icdar import parse_label


@pytest.mark.parametrize(
    ("row", "text"),
    [
        ("1,2,30,2,30,40,1,40,ঢাকা", "ঢাকা"),
        ("1,2,30,2,30,40,1,40,2,500", "2,500"),
        (" 1.0, 2, 30, 2, 30, 40, 1, 40, two words ", "two words"),
        ("1\t2\t30\t2\t30\t40\t1\t40\ttabs", "tabs"),
        ("1;2;30;2;30;40;1;40;Excel", "Excel"),
        ("1,2,30,2,30,40,1,40", ""),
        ('1, 2, 30, 40, "1,2,3,4,5"', "1,2,3,4,5"),
        ('1 2 30 40 "say \\"so\\""', 'say "so"'),
    ],
)
def test_rows_of_every_icdar_form(row, text):
    assert parse_label(row) == Label.of((1, 2, 30, 40), text)


@pytest.mark.parametrize("row", ["word", "1,2,3", "1,2,3,4,5,6,x", "nan,2,3,4,5,6,7,8,x"])
def test_other_rows_are_not_guessed_at(row):
    assert parse_label(row) is None


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.integers(-9, 9999), min_size=8, max_size=8), st.text('aક1,;"#.', max_size=8))
def test_any_text_survives_after_the_corners(numbers, text):
    label = parse_label(",".join([*map(str, numbers), text]))
    assert ([value for corner in label.corners for value in corner], label.text) == (numbers, text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_truth_as_windows_editors_save_it(tmp_path, encoding):
    (tmp_path / "v1.2.JPG").touch()
    (tmp_path / "v1.2.GT.TXT").write_bytes("ગાંધી\r\nજી\r\n".encode(encoding))
    (tmp_path / "gt_v1.2.txt").write_bytes("0,0,9,0,9,9,0,9,###\r\n\r\n".encode(encoding))
    [case] = find_cases(tmp_path)
    assert case.image.name == "v1.2.JPG"
    assert case.truth.text == "ગાંધી\nજી\n"
    assert [word.ignored for word in case.truth.words] == [True]
    assert case.truth.glyphs is None


def test_cases_are_found_in_subfolders_and_litter_is_not(tmp_path):
    (tmp_path / "deep").mkdir()
    for name in ("deep/a.png", "deep/a.png.gt.txt", "deep/._a.gt.txt", "unlabelled.png"):
        (tmp_path / name).touch()
    assert [case.image for case in find_cases(tmp_path)] == [tmp_path / "deep" / "a.png"]


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["a.png"], "holds no truth"),
        (["a.gt.txt"], r"a\.gt\.txt: is the truth of no image"),
        (["a.gt.txt", "a.png", "a.tif"], r"of a\.png and a\.tif"),
    ],
)
def test_truth_that_fits_no_one_image_is_refused(tmp_path, names, cause):
    for name in names:
        (tmp_path / name).touch()
    with pytest.raises(UsageError, match=cause):
        find_cases(tmp_path)


def test_a_bad_row_is_named(tmp_path):
    (tmp_path / "a.png").touch()
    (tmp_path / "a.boxes.txt").write_text("0,0,9,0,9,9,0,9,fine\n\n1,2,oops\n")
    with pytest.raises(BadFileError, match=r"a\.boxes\.txt: line 3 is neither"):
        find_cases(tmp_path)
