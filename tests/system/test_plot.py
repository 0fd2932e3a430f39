"""slipline-plot, judged by the pixels it draws."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.image import imread

import slipline
from harness import assert_one_error, cells, long, rough
from riemann import shock_tube
from slipline.plot.resolution import outline, read_raster
from slipline.plot.spectra import energy_spectrum
from slipline.plot.tables import draw_history
from slipline.plot.view import Cut, cut_through, visible
from test_restart import ENDLESS, start

TWO_TONES = [
    *cells(40, 9),
    "time.end=0",
    "grid.x.spacing=mapped",
    "grid.x.map=s^2",
    "initial.rho=x < 1 ? 2 : 1",
]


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
    dark = [
        np.sum(plot(product, folder, *flags).max(axis=2) < 0.2) for flags in ([], ["--contours", 0])
    ]
    assert dark[0] > dark[1] + 2000


def test_a_1d_run_is_a_line(product):
    image = plot(product, product.run("sod").folder)
    line = (image[..., 2] - image[..., 0]) > 0.3
    assert 0.8 < line.any(axis=0).mean() and line.mean() < 0.02


def test_a_missing_run_or_field_is_one_message(product):
    assert_one_error(product.call("nowhere", program="slipline-plot"), 2, "nowhere")
    process = product.call(product.run("sod").folder, "--field", "heat", program="slipline-plot")
    assert_one_error(process, 2, "'heat'", "rho")


def test_a_zoom_shows_that_part_with_true_aspect_ratio(product):
    folder = product.run("double_mach", TWO_TONES).folder
    image = plot(product, folder, "--contours", 0, "--zoom", "0.5,2,0,0.5")
    (dense_width, height), (thin_width, _) = extent(image, 1.0), extent(image, 0.0)
    assert (dense_width / height, thin_width / height) == pytest.approx((1, 2), rel=0.02)


def test_a_format_that_needs_a_missing_program_leaves_the_old_picture(product):
    (product.folder / "x.pgf").write_text("mine")
    folder = product.run("sod").folder
    process = product.call(folder, "-o", "x.pgf", program="slipline-plot", env={"PATH": "/nowhere"})
    assert_one_error(process, 2, ".pgf")
    assert (product.folder / "x.pgf").read_text() == "mine"


@pytest.mark.parametrize(
    "text", ["", "cells,cells_y,h,u_L1,u_L1_rate\n", "a,b\n1,2\n", "cells,u_L1\n1\n"]
)
def test_a_table_of_no_errors_is_one_message(product, text):
    (product.folder / "convergence.csv").write_text(text)
    assert_one_error(product.call(product.folder, program="slipline-plot"), 2, "convergence.csv")


@pytest.mark.parametrize("lost", [2, long(60)])
def test_a_torn_last_row_is_left_out(product, lost):
    run = product.run("sod")
    times, history = run.history["time"], run.folder / "history.csv"
    history.write_bytes(history.read_bytes()[:-lost])
    assert np.array_equal(slipline.read_table(history)["time"], times[:-1])
    assert plot(product, run.folder, "--history").std() > 0.05


def has_partition(image):
    return np.any(np.all(abs(image - np.array([220, 20, 60]) / 255) < 0.01, axis=2))


def test_the_grid_is_drawn_of_a_live_run_and_with_an_empty_summary(product):
    job = start(product, ENDLESS)
    try:
        while not (product.folder / "out/solution.xmf").exists():
            assert job.poll() is None
        assert has_partition(plot(product, "out", "--grid"))
    finally:
        job.terminate()
        job.wait()
    (product.folder / "out/summary.json").write_text("")
    image = plot(product, "out", "--grid")
    assert image.std() > 0.05 and not has_partition(image)


def test_a_folder_that_starts_with_an_underscore_is_in_the_legend(product, monkeypatch):
    names = [product.run("sod", out=name).folder.name for name in ("_a", "_b")]
    monkeypatch.chdir(product.folder)
    legend = draw_history(list(map(Path, names)), "mass").axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == names
    assert plot(product, *names).std() > 0.05


def test_merged_cells_and_thinned_curves_keep_what_a_picture_shows(product):
    folder = product.run("double_mach", [*cells(300, 70), *rough(), "time.end=0.01"]).folder
    run = slipline.load(folder)
    raster = read_raster(run, "rho", visible(run, []), (41, 9))
    columns, rows = np.searchsorted(run.x, raster.x), np.searchsorted(run.y, raster.y)
    rho = run["rho"]
    assert raster.values.shape == (9, 41) and list(raster.extremes) == [rho.min(), rho.max()]
    for j, i in np.ndindex(9, 41):
        block = rho[rows[j] : rows[j + 1], columns[i] : columns[i + 1]]
        assert raster.values[j, i] == pytest.approx(block.mean())

    spiky = np.zeros(10**6)
    spiky[[123_457, 999_998]] = 5, -3
    position, values = outline(np.arange(1e6), spiky)
    assert len(values) < 20_000 and list(position[values != 0]) == [123_457, 999_998]


def test_load_and_cuts_give_arrays(product):
    run = product.run(
        "double_mach", [*cells(20, 10), *rough(), "initial.rho=1 + x + 2*y", "time.end=0.04"]
    )
    start = slipline.load(run.folder, time=0.005)
    assert (start.time, start.case["grid"]["x"]["cells"]) == (0, 20)
    assert np.array_equal(slipline.load(run.folder)["p"], run.last["p"])
    y, rho = cut_through(start, "rho", Cut("x", 1.234), [])
    assert rho == pytest.approx(2.234 + 2 * y)


def test_the_exact_solution_is_the_solvers(product):
    folder = product.run("sod", cells(50)).folder
    product.call("exact", "sod", "--time", 0.1, "-o", "exact.h5", ranks=2)
    exact = slipline.load(product.folder / "exact.h5")
    assert exact["rho"][0] == pytest.approx(
        shock_tube((1, 0, 1), (0.125, 0, 0.1), (exact.x_centers - 0.5) / 0.1)[0]
    )
    black = [np.sum(plot(product, folder, *flags).max(axis=2) < 0.3) for flags in ([], ["--exact"])]
    assert black[1] > black[0] + 300


def test_the_other_kinds_of_picture_are_drawn(product):
    a, b = (product.run("taylor_green", cells(n, n), ranks=2).folder for n in (8, 12))
    for words in (
        [a, b, "--exact", "--field", "p"],
        [a, b, "--cut", "y=1", "--exact", "--field", "u"],
        [a, b, "--history"],
        [a, "--history", "enstrophy"],
        [a, "--grid"],
    ):
        assert plot(product, *words).std() > 0.05


@pytest.mark.parametrize("name", [long("series.gif"), "series.mp4"])
def test_a_movie_has_a_frame_for_each_snapshot(product, name):
    if shutil.which("ffprobe") is None:
        pytest.skip("ffmpeg is not installed")
    folder = product.run("double_mach", [*cells(40, 10), "output.interval=0.05"]).folder
    assert product.call(folder, "-o", name, program="slipline-plot").returncode == 0
    frames = subprocess.check_output(
        [
            "ffprobe",
            "-v",
            "error",
            "-count_frames",
            "-show_entries",
            "stream=nb_read_frames",
            "-of",
            "csv=p=0",
            product.folder / name,
        ]
    )
    assert int(frames) == 5


@pytest.mark.parametrize(
    "words, part",
    [
        (["--zoom", "5,6"], "no part"),
        (["--cut", "x=9"], "outside"),
        (["--exact"], "no [exact]"),
        (["--history", "masss"], "masss"),
        (["-o", "a.xyz"], "xyz"),
        (["--dpi", "1"], "--dpi 1"),
        (["--dpi", "1", "--movie"], "--dpi 1"),
        (["--dpi", "99999"], "--dpi 99999"),
    ],
)
def test_a_picture_that_cannot_be_drawn(product, words, part):
    folder = product.run("double_mach", TWO_TONES).folder
    assert_one_error(product.call(folder, *words, program="slipline-plot"), 2, part)


def test_spectra_streamlines_and_measures(product):
    sets = [*cells(24, 20), "time.end=2", "output={}", "exact={}", "equations.viscosity=0"]
    tone = "measure.tone_max.mean=5 + t + sin(2*pi*3.3*t) + 0.3*sin(2*pi*7*t)"
    run = product.run("taylor_green", [*sets, tone, "time.max_dt=0.01"])
    printed = product.call(run.folder, "--spectrum", "tone_max", program="slipline-plot").stdout
    assert float(printed.splitlines()[0].split()[-1]) == pytest.approx(3.3, rel=2e-3)
    assert "tone_max" in [panel.get_ylabel() for panel in draw_history([run.folder], "").axes]

    first = slipline.load(run.folder, time=0)
    wavenumbers, energy = energy_spectrum(first)
    mean_energy = np.mean(first["u"] ** 2 + first["v"] ** 2) / 2
    assert energy[0] * wavenumbers[0] == pytest.approx(mean_energy)  # all in the first shell
    plot(product, run.folder, "--spectrum")

    def dark(*flags):
        return np.sum(plot(product, run.folder, "--contours", "0", *flags).max(axis=2) < 0.3)

    assert dark("--streamlines") > 2 * dark()
    walls = product.run("lid_driven_cavity", [*cells(8, 8), "time.end=0"])
    refused = product.call(walls.folder, "--spectrum", program="slipline-plot")
    assert_one_error(refused, 2, "periodic")
