"""slipline-plot, judged by the pixels it draws."""

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.image import imread

from harness import assert_one_error, cells

TWO_TONES = [*cells(40, 9), "time.end=0", "grid.x.spacing=mapped", "grid.x.map=s^2",
             "initial.rho=x < 1 ? 2 : 1"]


def plot(product, *words):
    process = product.call(*words, program="slipline-plot")
    assert process.returncode == 0 and process.stderr == "", process.stderr
    return imread(product.folder / process.stdout.strip())[..., :3]


def extent(image, shade):
    """The width and height of the large patch in one colour of the colour map."""
    patch = np.all(abs(image - colormaps["viridis"](shade)[:3]) < 0.005, axis=2)
    return np.sum(patch.sum(axis=0) > 50), np.sum(patch.sum(axis=1) > 50)


def test_a_map_has_true_aspect_ratio_on_a_stretched_grid(product):
    image = plot(product, product.run("double_mach", TWO_TONES).folder, "--contours", 0)
    (dense_width, height), (thin_width, _) = extent(image, 1.0), extent(image, 0.0)
    assert (dense_width / height, thin_width / height) == pytest.approx((1, 3), rel=0.02)


def test_contours_are_drawn_by_default(product):
    folder = product.run("double_mach", [*cells(60, 15), "time.end=0.1"]).folder
    dark = [np.sum(plot(product, folder, *flags).max(axis=2) < 0.2)
            for flags in ([], ["--contours", 0])]
    assert dark[0] > dark[1] + 2000


def test_a_1d_run_is_a_line(product):
    image = plot(product, product.run("sod").folder)
    line = (image[..., 2] - image[..., 0]) > 0.3
    assert 0.8 < line.any(axis=0).mean() and line.mean() < 0.02


def test_a_missing_run_or_field_is_one_message(product):
    assert_one_error(product.call("nowhere", program="slipline-plot"), 2, "nowhere")
    process = product.call(product.run("sod").folder, "--field", "T", program="slipline-plot")
    assert_one_error(process, 2, "'T'", "rho")
