import cv2
import numpy as np
import pytest

from lipikosh.imaging.components import components_and_spans, weighted_median


@pytest.mark.parametrize("density", [0, 0.02, 0.4, 1])
@pytest.mark.parametrize("connectivity", [4, 8])
def test_components_agree_with_opencvs_statistics_and_their_spans_with_the_mask(
    density, connectivity
):
    mask = (np.random.default_rng(1).random((300, 257)) < density).view(np.uint8)
    found, spans = components_and_spans(mask, connectivity)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=connectivity)
    ours = np.c_[found.left, found.top, found.width, found.height, found.pixels]
    assert ours.tolist() == stats[1:].tolist()

    drawn = np.zeros_like(labels)
    for y, x, length, label in zip(*spans, strict=True):
        drawn[y, x : x + length] = label
    assert np.array_equal(drawn, labels)

    some = found[found.label % 3 == 1]
    assert np.array_equal(some.painted(some.label % 200), labels % 200 * (labels % 3 == 1))


@pytest.mark.parametrize("seed", range(20))
def test_the_weighted_median_is_numpys(seed):
    random = np.random.default_rng(seed)
    values, weights = random.integers(1, 40, 1 + seed), random.integers(1, 4, 1 + seed)
    expected = np.quantile(values, 0.5, weights=weights, method="inverted_cdf")
    assert weighted_median(values, weights) == expected
