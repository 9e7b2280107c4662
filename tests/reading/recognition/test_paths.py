import pytest

from lipikosh.reading.recognition.alphabet import BLANK
from lipikosh.reading.recognition.paths import forced_path, frame_doubts, greedy_path, greedy_runs
from tests.reading.recognition.frames import frames


def test_the_greedy_path_has_each_label_with_its_frame_and_peak():
    path = greedy_path(frames("al", {"l": 0.75, "i": 0.25}))
    assert (path.labels, path.frames.tolist(), path.peaks.tolist()) == (
        "all",
        [0, 2, 4],
        [1, 1, 0.75],
    )


def test_a_known_text_is_placed_where_it_was_misread():
    path = forced_path(frames("c", {"o": 0.75, "a": 0.25}, "t is"), "cat is")
    assert (path.labels, path.frames.tolist()) == ("cat is", [0, 2, 4, 6, 8, 10])
    assert path.peaks[1] == 0.25


def test_a_text_too_long_for_the_frames_has_no_path():
    assert forced_path(frames("a"), "aa") is None


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ([{"a": 1}, {"a": 0.6, BLANK: 0.4}, {BLANK: 1}, {"b": 1}], 0),
        ([{"a": 1}, {BLANK: 0.75, "e": 0.25}, {"b": 1}], 0.25),
        ([{BLANK: 1}, {"a": 0.75, BLANK: 0.25}, {BLANK: 1}], 0.25),
        ([{"a": 1}, {BLANK: 0.75, "a": 0.25}, {"a": 1}], 0.25),
    ],
)
def test_only_what_could_change_the_text_is_doubt(rows, doubt):
    seen = frames(*rows)[::2]
    assert frame_doubts(seen, greedy_runs(seen)).sum() == pytest.approx(doubt, abs=1e-6)
