"""Figures for a paper, expressions of a snapshot's fields, and files that change under a reader."""

import os
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from PIL import Image

import slipline
from harness import Product, assert_one_error, cells
from slipline.plot import cli
from slipline.plot.derived import odd_fields, with_field

RAMPS = """
equations = { system = "euler" }
grid = { x = { range = [1, 3], cells = 20 }, y = { range = [1, 2], cells = 10 } }
define.lift = "rho * v"
initial = { rho = "x", u = "2 * y", v = "3 * x", p = 1 }
boundary.all = "wall"
time.end = 0
output.fields = ["rho", "u", "v", "p", "lift"]
"""
RISING = """
equations = { system = "incompressible", viscosity = 0.01 }
grid = { x = { range = [0, 2], cells = 32 }, y = { range = [0, 2], cells = 32 } }
define.height = "0.6 + 2 * t"
bodies.disc = { where = "hypot(x, y) < 0.3", shift = [1, "height"] }
boundary.all = "wall"
time = { end = 0.2, max_dt = 0.01 }
output = { fields = ["u", "v", "p", "vorticity"], interval = 0.1 }
"""


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    product = Product(tmp_path_factory.mktemp("figures"))
    product.run(RAMPS, out="ramps")
    product.run(RISING, out="rising")
    product.run("sod", cells(50), out="sod")
    return product.folder


@pytest.fixture(autouse=True)
def surroundings(runs, product, monkeypatch):
    monkeypatch.setenv("SLIPLINE_PROGRAM", str(product.solver))
    shutil.copytree(runs, product.folder, dirs_exist_ok=True)
    monkeypatch.chdir(product.folder)


@pytest.fixture
def drawn(monkeypatch):
    """The figure that slipline-plot would save."""
    figures = []
    monkeypatch.setattr(cli, "render", lambda figure, *_, **__: figures.append(figure) or b"")

    def draw(*words):
        assert cli.main(words) == 0
        return figures[-1]

    return draw


def shown(figure):
    """The centres along x and y, and the values, of a map."""
    mesh = figure.axes[0].collections[0]
    corners = mesh.get_coordinates()
    x, y = np.moveaxis(np.asarray(corners[1:, 1:] + corners[:-1, :-1]) / 2, 2, 0)
    return x, y, np.ma.filled(mesh.get_array(), np.nan).reshape(x.shape)


def overwrite(folder, name, values):
    with h5py.File(max(Path(folder).glob("snapshot_*.h5")), "r+") as file:
        file["fields"][name][:] = values


def uniform(product, rho):
    sets = [*cells(8, 4), "time.end=0", f"initial.rho={rho}"]
    return product.run("double_mach", sets, flags=["--overwrite"], out="out").folder


def test_a_file_that_was_replaced_is_not_read(product):
    folder = uniform(product, 2)
    snapshot, data = slipline.load(folder), slipline.open_dataset(folder)
    uniform(product, 3)
    for read in (lambda: snapshot["rho"], lambda: snapshot.surfaces, lambda: data.rho.values):
        with pytest.raises(slipline.InputError, match="overwritten"):
            read()
    assert slipline.load(folder)["rho"] == pytest.approx(3)
    shutil.rmtree(folder)
    with pytest.raises(slipline.InputError, match="removed"):
        snapshot["rho"]


def test_a_snapshot_survives_a_change_of_directory_a_touch_and_a_copy(product, monkeypatch):
    file = uniform(product, 2) / "snapshot_00000.h5"
    monkeypatch.chdir(product.folder)
    loaded, data = slipline.load("out"), slipline.open_dataset("out")
    made = slipline.Snapshot(loaded.path, 0, 0, loaded.x, loaded.y, loaded.names, loaded.case_text)
    monkeypatch.chdir("out")
    os.utime(file, (1, 1))
    assert loaded["rho"] == pytest.approx(2)
    os.replace(shutil.copy(file, "copy"), file)
    assert np.allclose([loaded["rho"], made["rho"], data.rho[0]], 2)
    assert loaded.path == Path("out/snapshot_00000.h5")


def test_a_history_obeys_zoom_and_range(drawn):
    words = ["rising", "--history", "disc_y", "--zoom", "0.095,0.155"]
    (panel,) = drawn(*words).axes
    assert panel.get_xlim() == (0.095, 0.155)
    assert panel.get_ylim() == pytest.approx((0.8, 0.9), abs=0.02)  # 0.6 + 2 t
    assert drawn(*words, "--range", "0,5").axes[0].get_ylim() == (0, 5)


def test_a_few_cells_do_not_set_the_colours_of_vorticity(drawn):
    values = np.tile([2.0, -2.0], (32, 16))
    values[0, :3] = 90
    overwrite("rising", "vorticity", values)
    assert drawn("rising").axes[0].collections[0].get_clim() == (-2, 2)
    assert drawn("rising", "--range=-5,7").axes[0].collections[0].get_clim() == (-5, 7)


def test_logarithmic_colours_and_axes(drawn):
    overwrite("ramps", "rho", np.tile([0, 0.01, 1, 100], (10, 5)))
    mesh = drawn("ramps", "--log", "--cmap", "magma").axes[0].collections[0]
    colours = mesh.to_rgba(mesh.get_array().ravel()[:4])
    assert colours == pytest.approx(colormaps["magma"]([0, 0, 0.5, 1.0]), abs=0.01)
    signed = drawn("rising", "--log").axes[0].collections[0].norm
    assert signed(0.0) == pytest.approx(0.5) and signed(signed.vmax / 10) > 0.8
    for words in (["sod"], ["sod", "--history", "dt"], ["rising", "--surface", "disc"]):
        assert drawn(*words, "--log").axes[0].get_yscale() == "log"


@pytest.mark.parametrize(
    "field, axis, exact",
    [
        ("u", "y", lambda x, y: 2 * (1 + abs(y - 1))),
        ("v", "y", lambda x, y: 3 * x * np.sign(y - 1)),
        ("u", "x", lambda x, y: 2 * y * np.sign(x - 1)),
        ("lift", "y", lambda x, y: 3 * x * x * np.sign(y - 1)),
        ("v^2 + v", "y", lambda x, y: 9 * x * x + 3 * x * np.sign(y - 1)),
        ("ddy(u) + y", "y", lambda x, y: 2 * np.sign(y - 1) + y),
    ],
)
def test_a_mirror_image_has_the_right_signs(drawn, field, axis, exact):
    x, y, values = shown(drawn("ramps", "--field", field, "--mirror", axis))
    assert values.shape == ((20, 20) if axis == "y" else (10, 40))
    assert values == pytest.approx(exact(x, y))


def test_a_cut_and_a_zoom_reach_into_the_mirror_image(drawn):
    (line,) = drawn("ramps", "--field", "v", "--mirror", "--cut", "y=0.3").axes[0].lines
    assert line.get_ydata() == pytest.approx(-3 * line.get_xdata())
    x, y, values = shown(drawn("ramps", "--field", "u", "--mirror", "--zoom", "1,2,0.2,1.3"))
    assert y.min() == pytest.approx(0.25) and values == pytest.approx(2 + 2 * abs(y - 1))


@pytest.mark.parametrize("aspect, shape", [("3", 2 / 3), ("auto", 1.6)])
def test_the_aspect_stretches_y(drawn, aspect, shape):
    figure = drawn("ramps", "--aspect", aspect)
    figure.savefig("stretched.png", dpi=50)
    box = figure.axes[0].get_window_extent()
    assert box.width / box.height == pytest.approx(shape, rel=0.01)


@pytest.mark.parametrize(
    "words",
    [[], ["--cut", "y=1.5"], ["--history", "disc_y"], ["--surface", "disc"]],
    ids=["map", "cut", "history", "surface"],
)
def test_texts_reach_the_file(words):
    texts = ["--title", "Top", "--xlabel", "$x/L$", "--label", "Size", "--names", "One,$b_2$"]
    assert cli.main(["rising", "rising", *words, *texts, "-o", "figure.svg"]) == 0
    picture = Path("figure.svg").read_text()
    for text in ("Top", "$x/L$", "Size", "One", "$b_2$"):
        assert f"<!-- {text}" in picture


def test_a_pdf_and_a_movie():
    flags = ["--mirror", "--log", "--cmap", "gray", "--title", "$a$", "--dpi", "40"]
    assert cli.main(["rising", *flags, "--streamlines", "-o", "a.pdf"]) == 0
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    assert cli.main(["rising", *flags, "-o", "a.gif"]) == 0
    movie = Image.open("a.gif")
    assert movie.n_frames == 3 and np.ptp(np.asarray(movie.convert("RGB")), axis=2).max() < 5


@pytest.mark.parametrize(
    "words, part",
    [
        (["sod", "--cmap", "magma"], "--cmap has no meaning for a curve"),
        (["sod", "--history", "--mirror"], "--mirror has no meaning for a history"),
        (["sod", "--mirror"], "--mirror x"),
        (["sod", "--history", "--label", "a"], "one axis"),
        (["sod", "--history", "--zoom", "5,6"], "no row"),
        (["sod", "--names", "a,b"], "one for each run"),
        (["sod", "--log", "--range", "0,1"], "above 0"),
        (["sod", "--time", "0", "--field", "u", "--log"], "above 0"),
        (["ramps", "--cmap", "magna"], "magna"),
        (["ramps", "--aspect", "0"], "--aspect"),
        (["ramps", "--title", r"$\nosuch$"], "--title"),
        (["ramps", "--field", "p / rh"], "rh"),
        (["rising", "--surface", "disc", "--field", "sheer"], "shear"),
    ],
)
def test_an_option_that_cannot_be_obeyed_is_one_message(product, words, part):
    assert_one_error(product.call(*words, program="slipline-plot"), 2, part)


def test_expressions_are_evaluated(product):
    snapshot = slipline.load("ramps")
    x = np.tile(np.arange(1.05, 3, 0.1), (10, 1))
    assert snapshot.evaluate("-p / rho") == pytest.approx(-1 / x)
    assert snapshot.evaluate("vorticity") == pytest.approx(3 - 2)
    assert cli.main(["ramps", "--field", "p / rho", "--dpi", "40"]) == 0
    assert Path("ramps/p_rho.png").exists()
    product.run(RAMPS, ["initial.p=2"], flags=["--overwrite"], out="ramps")
    with pytest.raises(slipline.InputError, match="overwritten"):
        snapshot.evaluate("2 * p")


def test_a_snapshots_figure_needs_neither_its_file_nor_the_program(monkeypatch):
    monkeypatch.setenv("SLIPLINE_PROGRAM", "missing")
    snapshot = slipline.load("ramps")
    assert snapshot.evaluate("p") == pytest.approx(1)
    figure = snapshot.plot(zoom=(1, 2), range=(0, 4), mirror=True, contours=0, title="Ramp")
    curve = snapshot.plot("u", cut="x=2")
    with pytest.raises(slipline.InputError, match="no option 'colour'"):
        snapshot.plot(colour="red")
    shutil.rmtree("ramps")
    x, _, values = shown(figure)
    assert values.shape == (20, 10) and values == pytest.approx(x)
    y, u = curve.axes[0].lines[0].get_data()
    assert u == pytest.approx(2 * y)
    assert figure._repr_png_().startswith(b"\x89PNG") and figure.canvas.manager is None


def outlines(figure):
    lines = [each for each in figure.axes[0].collections if isinstance(each, LineCollection)]
    return [np.concatenate(each.get_segments()) for each in lines]


def test_a_moving_body_is_drawn_and_measured_where_it_is(drawn):
    (points,) = outlines(drawn("rising", "--contours", "0"))
    assert np.hypot(*(points - [1, 1]).T) == pytest.approx(0.3, abs=0.005)

    centres = (np.arange(32) + 0.5) / 16
    overwrite("rising", "u", centres + 10 * centres[:, None])
    drawn("rising", "--surface", "disc", "--field", "u")
    table = np.genfromtxt("rising/disc_surface.csv", delimiter=",", names=True)
    assert np.hypot(table["x"] - 1, table["y"] - 1) == pytest.approx(0.3, abs=0.005)
    assert table["u"] == pytest.approx(table["x"] + 10 * table["y"], abs=11.01 / 32)


def test_a_moving_body_is_never_taken_from_the_case(product, drawn):
    with h5py.File("rising/snapshot_00002.h5", "r+") as file:
        del file["surfaces"]
    assert outlines(drawn("rising", "--contours", "0")) == []
    process = product.call("rising", "--surface", "disc", program="slipline-plot")
    assert_one_error(process, 2, "moves")


def test_the_vectors_of_a_typed_law_change_sign_in_a_mirror(product):
    run = product.run("orszag_tang", ["grid.x.cells=8", "grid.y.cells=8", "time.max_steps=1"])
    with with_field(slipline.load(run.folder), "By", "y") as mirrored:
        assert np.array_equal(mirrored["By"][:8], -mirrored["By"][:7:-1]) and mirrored["By"].any()
        assert np.array_equal(mirrored["Bx"][:8], mirrored["Bx"][:7:-1])


def test_a_lone_odd_variable_changes_sign_in_either_mirror(product):
    sets = ["law.vectors=[['Bx', 'By'], ['mz']]", "grid.x.cells=8", "grid.y.cells=8", "time.end=0"]
    run = slipline.load(product.run("orszag_tang", sets).folder)
    assert [odd_fields(run, axis) for axis in "xy"] == [{"Bx", "mz"}, {"By", "mz"}]
