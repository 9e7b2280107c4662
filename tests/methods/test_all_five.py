import cv2
import numpy as np
import pytest

from lipikosh import Box, UsageError
from tests.methods.finding import finder, words
from tests.reading.pages import picture

pytestmark = pytest.mark.parametrize("name", ["wavelet", "numerals", "gamma", "zones", "roi"])
presets = pytest.mark.parametrize("preset", ["default", "paper"])


@presets
@pytest.mark.parametrize("shape", [(1, 1), (1, 900, 3), (900, 2), (300, 400, 3)])
def test_a_blank_or_black_picture_is_an_empty_page(name, preset, shape):
    for shade in (0, 255):
        assert finder(name)(np.full(shape, shade, np.uint8), preset=preset).regions == ()


@presets
def test_stage_pictures_open_and_change_nothing(name, preset):
    image = cv2.resize(picture("cover"), None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    plain, shown = (finder(name)(image, preset=preset, stages=on) for on in (False, True))
    assert shown.regions == plain.regions
    stages = [data for file, data in shown.files.items() if file not in plain.files]
    assert len(stages) >= 4
    assert all(cv2.imdecode(np.frombuffer(data, np.uint8), 0).size for data in stages)


@presets
def test_boxes_stay_on_a_page_whose_text_runs_off_it(name, preset):
    findings = finder(name)(picture("gujarati-page")[372:900, 200:800], preset=preset)
    assert findings.regions
    for part in (*findings.regions, *words(findings)):
        assert Box(0, 0, 600, 528).overlap(part.box) == part.box.area > 0


@pytest.mark.parametrize("options", [{"preset": "best"}, {"min_letter": 0}, {"colour": "red"}])
def test_a_wrong_option_is_named(name, options):
    with pytest.raises(UsageError, match=next(iter(options))):
        finder(name)(np.zeros((1, 1), np.uint8), **options)
