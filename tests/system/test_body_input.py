"""How bodies are given, refused and drawn."""

import numpy as np
import pytest
from PIL import Image

from harness import assert_one_error, cells, messages

TUNNEL = """
equations.system = "euler"
grid = { x = { range = [-0.5, 1.5], cells = 80 }, y = { range = [-0.5, 0.5], cells = 40 } }
initial = { rho = 1.4, u = 2, p = 1 }
boundary = { all = "outflow", left = "inlet" }
time.end = 0
"""
DISC = "bodies.b.where=x^2 + y^2 < 0.04"
LIQUID = [
    "equations={system='incompressible', viscosity=0.1}",
    "initial={u=1}",
    "boundary={all='wall', left='inlet', right='outlet'}",
]

X = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2
HALF = np.round(
    0.6 * (0.2969 * X**0.5 - 0.126 * X - 0.3516 * X**2 + 0.2843 * X**3 - 0.1036 * X**4), 6
)
UPPER, LOWER = (list(zip(np.round(X, 6), sign * HALF)) for sign in (1, -0.5))
LOOP = UPPER[::-1] + LOWER[1:]


def lines(points, form="{} {}\n"):
    return "".join(form.format(*point) for point in points)


FILES = {
    "selig": "NACA 0012 AIRFOILS\n" + lines(LOOP, "  {:.7f}  {:.7f}\r\n"),
    "numbered": "63-215 MOD B\n" + lines(LOOP),
    "short": "MH 32  8.7%\n" + lines(LOOP),
    "pandas": ",x,y\n" + "".join(f"{k},{x},{y}\n" for k, (x, y) in enumerate(LOOP)),
    "swapped": "y,x\n" + lines(LOOP, "{1},{0}\n"),
    "lednicer": "NACA 0012\n  21.  21.\n\n" + lines(UPPER) + "\n" + lines(LOWER),
    "csv": "\ufeffx,y\n" + lines(LOOP, "{},{}\n"),
    "counted": "# wing\n41\n" + lines(LOOP, "{}\t{}\t0\n"),
    "python": "[" + lines(LOOP, "({}, {}),\n") + "]",
    "digits": "74-130 WP2\n" + lines(LOOP),
    "signed": "wing\n" + lines(LOOP) + "\nDrawn from table 3 on 12.5.1998\nEND\n",
    "mses": "wing\n -2.0 3.0 -2.5 3.5\n" + lines(LOOP),
    "labelled": "1.0,0.0,tail\n"
    + lines(LOOP[1:20], "{},{}\n")
    + "0,0,tip\n"
    + lines(LOOP[21:], "{},{}\n"),
    "units": "y (m),x (m)\r\n" + lines(LOOP, "{1},{0}\r\n"),
}


@pytest.mark.parametrize("name", FILES)
def test_outline_files_are_read_as_people_save_them(product, name):
    (product.folder / "wing.dat").write_bytes(FILES[name].encode())
    read = product.run(TUNNEL, ["bodies.wing.outline=wing.dat"])
    typed = product.run(TUNNEL, [f"bodies.wing.outline={np.array(LOOP).tolist()}"])
    assert read.last.same_bits(typed.last) and "wing.dat" not in read.summary["case"]


def test_a_tail_that_crosses_by_a_sliver_ends_where_it_crosses(product):
    crossed = [[1, -1e-5], [0.5, 0.1], [0, 0], [0.5, -0.1], [1, 1e-5]]
    last = product.run(TUNNEL, [f"bodies.wing.outline={crossed}"]).last
    assert (last["solid"] * last.area).sum() == pytest.approx(0.1, rel=1e-3)


def test_a_shape_is_scaled_then_turned_then_shifted(product):
    corners = np.array([[0, 0], [2, 0], [2, 0.5], [0, 0.5]])
    turn = np.radians(25)
    placed = 0.3 * corners @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    typed = product.run(TUNNEL, [f"bodies.b.outline={(placed + [0.21, -0.13]).tolist()}"])
    for shape in (f"outline={corners.tolist()}", "where='0 < x < 2 and 0 < y < 0.5'"):
        body = f"bodies.b={{{shape}, scale=0.3, rotate=25, shift=[0.21, -0.13]}}"
        assert abs(product.run(TUNNEL, [body]).last["solid"] - typed.last["solid"]).max() < 1e-6


@pytest.mark.parametrize(
    "text, parts",
    [
        ("wing\n1.O 0\n0 0.1\n0 -0.1\n0.5 -0.2\n", ["wing.dat:2", "1.O"]),
        ("0,5;0,1\n0,0;0,0\n1,0;0,0\n", ["wing.dat:1", "decimal points"]),
        ("wing\n21. 21.\n" + lines(UPPER) + lines(LOWER[:-1]), ["wing.dat:2", "41 follow"]),
        (
            "0 0\n1 0.3\n1 0\n0 0.3\n",
            ["bodies.wing.outline", "crosses itself at x = 0.5, y = 0.15"],
        ),
        ("1.0 abc\n0 0.1\n0 -0.1\n0.5 -0.2\n", ["wing.dat:1", "abc"]),
        ("x,y\n#DIV/0!,0.0\n0,0.1\n0,-0.1\n0.5,-0.2\n", ["wing.dat:2", "missing"]),
        ("x,y\nabout 1.0,0.0\n0,0.1\n0,-0.1\n0.5,-0.2\n", ["wing.dat:2", "about"]),
        ("x y\n", ["wing.dat", "no points"]),
    ],
)
def test_a_damaged_outline_is_refused(product, text, parts):
    (product.folder / "wing.dat").write_text(text)
    assert_one_error(product.attempt(TUNNEL, ["bodies.wing.outline=wing.dat"]).process, 2, *parts)


@pytest.mark.parametrize(
    "sets, parts",
    [
        (["bodies.b.where=x > 7"], ["bodies.b", "outside the grid"]),
        (["bodies.b.where=x < 7"], ["bodies.b", "covers the whole grid"]),
        (["bodies.b.where=hypot(x - 0.011, y - 0.011) < 0.001"], ["bodies.b", "too small"]),
        (
            ["bodies.b.where=abs(x) < 0.1", "boundary.all=wall", "boundary.right=outflow"],
            ["bodies.b", "seals off", "boundary.left"],
        ),
        ([*LIQUID, "bodies.b.where=abs(x) < 0.1"], ["bodies.b", "seals off"]),
        (["bodies.b.where=x > 1 + t"], ["bodies.b.where", "shift"]),
        (["bodies.b.type=wall"], ["bodies.b", "where or outline"]),
        ([DISC, "equations.viscosity=0.1", "bodies.b.u=1"], ["bodies.b", "slide"]),
        (
            [*LIQUID, "bodies.b.where=abs(x) < 0.1", "boundary.left={type='inlet', u='t > 0.5'}"]
            + ["time.end=1"],
            ["bodies.b", "seals off"],
        ),
        ([DISC, "measure.p={probe='p', at=[0, 0]}"], ["measure.p.at", "inside a body"]),
    ],
)
def test_a_body_that_cannot_work_is_refused(product, sets, parts):
    run = product.attempt(TUNNEL, sets, ranks=2)
    assert_one_error(run.process, 2, *parts)
    assert not run.folder.exists()


def test_a_gap_that_the_grid_cannot_hold_gets_a_notice(product):
    slot = "bodies.b.where=abs(x) < 0.2 && abs(y) < 0.2 && abs(y) > 0.002"
    (notice,) = messages(product.run(TUNNEL, [slot]).process)
    assert "bodies.b: near x = " in notice and "gap of less than half a cell" in notice


def test_a_run_is_not_resumed_with_another_body(product):
    product.run(TUNNEL, [DISC, "time={end=1, max_steps=2}"], out="run")
    moved = ["bodies.b.where=(x - 0.1)^2 + y^2 < 0.04", "time.end=1"]
    assert_one_error(product.attempt(TUNNEL, moved, ["--resume"], out="run").process, 2, "bodies")


def test_the_plots_draw_a_body_and_the_pressure_along_it(product):
    run = product.run("supersonic_aerofoil", [*cells(200, 150), "time.end=1.2"])
    assert product.call(run.folder, "--streamlines", program="slipline-plot").returncode == 0
    pixels = np.asarray(Image.open(run.folder / "rho.png").convert("RGB"))
    assert np.all(pixels == 153, axis=2).sum() > 5000

    assert product.call(run.folder, "--surface", "wing", program="slipline-plot").returncode == 0
    table = np.genfromtxt(run.folder / "wing_surface.csv", delimiter=",", names=True)
    assert np.hypot(np.diff(table["x"]), np.diff(table["y"])).max() < 0.015
    assert table["length"].sum() == pytest.approx(4 * np.hypot(0.5, 0.05), rel=1e-3)
    lift = -np.sum(table["p"] * table["normal_y"] * table["length"])
    assert lift == pytest.approx(run.history["wing_force_y"][-1], rel=0.02)
    unknown = product.call(run.folder, "--surface", "tail", program="slipline-plot")
    assert unknown.returncode == 2 and "(it has: wing)" in unknown.stderr
