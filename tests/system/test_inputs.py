"""Sources, gravity, initial data from files, and files as people save them."""

import re
import xml.dom.minidom

import h5py
import numpy as np
import pytest

from harness import SOURCE, assert_one_error, cells, long_but, messages, rates, rough, set_flags
from methods import METHODS, scheme, takes_any_grid

# A density wave in free fall, which a source also feeds.
FALLING = """
equations = { system = "euler", gravity = [0.6, -2] }
grid = { x = { range = [0, 2], cells = 8 }, y = { range = [0, 2], cells = 8 } }
boundary.all = "prescribed"
time.end = 0.3
[define]
a = "0.5 + 0.6 * t"
b = "-2 * t"
wave = "2 + 0.5 * tanh(x - 0.5*t - 0.3*t^2 + y + t^2 - 2)"
[initial]
rho = "wave * (1 + t^2)"
u = "a"
v = "b"
p = 1
[exact]
rho = "wave * (1 + t^2)"
p = 1
[source]
rho = "2 * t * wave"
momentum_x = "2 * t * wave * a"
momentum_y = "2 * t * wave * b"
energy = "t * wave * (a^2 + b^2)"
"""


@pytest.mark.parametrize("name", long_but(METHODS, "hancock"))
def test_sources_and_gravity_keep_second_order(product, name):
    sets = scheme(name) + (rough() if takes_any_grid(name) else [])
    study, _ = product.converge(FALLING, "24,96", sets)
    assert study["rho_L1_rate"][1] > 1.85
    alone, shared = (product.run(FALLING, [*sets, *cells(19, 13)], ranks=n).last for n in (1, 4))
    assert alone.same_bits(shared)


@pytest.mark.parametrize("name", ["muscl", "hancock", "nt"])
def test_gravity_leaks_no_mass_through_walls(product, name):
    history = product.run("rayleigh_taylor", [*cells(10, 30), *scheme(name), "time.end=1"]).history
    assert np.ptp(history["mass"]) < 1e-14


@pytest.mark.parametrize(
    "sets",
    [
        ["source={u='2 * nu * sin(x) * cos(y)', v='-2 * nu * cos(x) * sin(y)'}"],
        ["equations.system=vorticity", "source.vorticity=4 * nu * sin(x) * sin(y)"],
    ],
)
def test_a_force_holds_the_taylor_green_vortices_steady(product, sets):
    errors = [
        product.run("taylor_green", [*sets, "define.nu=0.2", "define.decay=1", *cells(n, n)]).error(
            "u"
        )
        for n in (32, 64)
    ]
    assert rates(errors) > 1.9


def test_pressure_balances_a_force_between_walls(product):
    run = product.run(
        "taylor_green",
        [
            "boundary.all=wall",
            "initial={}",
            "source.v=-3",
            "exact={v=0, p='3 * (pi - y)'}",
            "time.end=0",
        ],
    )
    assert run.error("p", "max") < 1e-11


@pytest.mark.parametrize(
    "case, tolerance",
    [("isentropic_vortex", 1e-14), ("shear_layer", 2e-2), ("shear_layer_vorticity", 1e-12)],
)
def test_a_snapshot_starts_a_new_run(product, case, tolerance):
    """Projecting again changes cell velocities, by the order of the scheme."""
    sets = [*cells(41, 37), *rough("x"), "time.end=0.5"]
    first = product.run(case, [*sets, "initial.v=0.3 + 0.1 * sin(x)"], out="first")
    again = product.run(
        case, [*sets, "initial={file='%s'}" % max(first.folder.glob("snap*"))], ranks=3
    )
    for name in ("u", "v"):
        assert abs(again.snapshots[0][name] - first.last[name]).max() < tolerance


def write_fields(path, **fields):
    with h5py.File(path, "w") as file:
        for name, values in fields.items():
            file.create_dataset(f"fields/{name}", data=values, compression="gzip")
    return [f"initial={{file='{path}'}}", "exact={}"]


def test_any_hdf5_file_of_fields_will_do(product):
    rho = np.linspace(1, 2, 400, dtype=np.float32)
    sets = write_fields(product.folder / "mine.h5", rho=rho, p=np.ones((1, 400), dtype=int))
    start = product.run("sod", sets, ranks=2).snapshots[0]
    assert np.array_equal(start["rho"][0], rho) and not start["u"].any()


@pytest.mark.parametrize(
    "fields, part",
    [
        ({"rho": np.ones(400)}, "/fields/p"),
        ({"rho": np.ones((400, 1)), "p": np.ones(400)}, "(1, 400)"),
        ({"rho": np.ones(400), "p": np.r_[np.ones(399), -1]}, "cell 399"),
    ],
)
def test_a_file_that_does_not_fit(product, fields, part):
    sets = write_fields(product.folder / "mine.h5", **fields)
    assert_one_error(product.attempt("sod", sets, ranks=2).process, 2, part)


def test_what_the_run_does_not_read_of_a_file_is_named(product):
    ones = np.ones(400)
    sets = write_fields(product.folder / "mine.h5", rho=ones, p=ones, vx=ones, U=ones)
    with h5py.File(product.folder / "mine.h5", "a") as file:
        file["u"] = ones
    for process in (
        product.run("sod", sets, ranks=2).process,
        product.call("check", "sod", *set_flags(sets)),
    ):
        (notice,) = messages(process)
        assert all(part in notice for part in ("/u, /fields/U, /fields/vx", "u starts at 0"))
    own = product.run("sod", ["output.fields=[rho,u,v,p,mach]"]).folder / "snapshot_00001.h5"
    assert not messages(product.run("sod", [f"initial={{file='{own}'}}", "exact={}"]).process)


def test_faces_are_compared_at_their_own_precision(product):
    sets = write_fields(product.folder / "mine.h5", rho=np.ones(400), p=np.ones(400))
    with h5py.File(product.folder / "mine.h5", "a") as file:
        file["x"] = np.linspace(0, 1, 401, dtype=np.float32)
    assert not messages(product.run("sod", sets).process)
    assert_one_error(
        product.attempt("sod", [*sets, "grid.x.range=[0,1.00001]"]).process, 2, "not cover"
    )


@pytest.mark.parametrize("command", ["check", "run"])
def test_a_file_that_cannot_be_read_gets_its_cause_and_a_way_out(product, command):
    np.save(product.folder / "rho.npy", np.ones(400))
    for name, how in (("lzf.h5", {"compression": "lzf"}), ("complex.h5", {"dtype": complex})):
        with h5py.File(product.folder / name, "w") as file:
            for field in ("rho", "p"):
                file.create_dataset(f"fields/{field}", (400,), **how)
    for name, parts in (
        ("rho.npy", ["NumPy", "h5py"]),
        ("lzf.h5", ["/fields/rho", "'lzf'", "gzip"]),
        ("complex.h5", ["/fields/rho", "float64"]),
    ):
        sets = [f"initial={{file='{product.folder / name}'}}", "exact={}"]
        assert_one_error(product.call(command, "sod", *set_flags(sets), ranks=2), 2, *parts)


def test_the_initial_file_is_not_overwritten(product):
    first = product.run("sod", out="out")
    sets = [f"initial={{file='{first.folder}/snapshot_00001.h5'}}", "exact={}"]
    assert_one_error(product.attempt("sod", sets, ["--overwrite"], "out").process, 2, "lost")
    assert_one_error(product.attempt("sod", [*sets, "grid.x.range=[0,2]"]).process, 2, "not cover")


SOD = (SOURCE / "cases/sod.toml").read_text() + "# Grüße\n"


@pytest.mark.parametrize(
    "saved",
    [
        SOD.encode("utf-8-sig"),
        SOD.encode("utf-16"),
        SOD.encode("utf-16-be"),
        SOD.encode("latin-1"),
        SOD.replace("\n", "\r\n").encode(),
        SOD.replace(" = ", "\t=\t").encode(),
        SOD.replace("400", "400.0")
        .replace('"ssprk3"', '"SSPRK3"')
        .replace('"euler"', '"Euler"')
        .replace("[scheme]", "[scheme]\nlimiter = 'Van-Albada'")
        .encode(),
    ],
    ids=["bom", "utf16", "utf16_be_without_bom", "latin1", "crlf", "tabs", "spelling"],
)
def test_a_case_file_as_people_save_it(product, saved):
    (product.folder / "saved.toml").write_bytes(saved)
    assert product.run("saved.toml").last.same_bits(product.run("sod").last)


def run_with_faces(product, text):
    (product.folder / "inputs").mkdir()
    (product.folder / "inputs/faces.txt").write_bytes(text)
    (product.folder / "inputs/case.toml").write_text(
        SOD.replace("range = [0, 1]\ncells = 400", "faces = 'faces.txt'")
    )
    return product.attempt("inputs/case.toml")


@pytest.mark.parametrize(
    "text",
    [
        b"0, 0.25, 0.625, 1",
        b"0,0.25,0.625,1,\n",
        b"Grid 2 of 3\nx/m\n0\n0.25\n0.625\n1\n",
        b"x (m)\r\n\r\n0\r\n.25\r\n0.625 # here\r\n1\r\n",
        b"! faces\n 0.0D+00\t2.5D-1\n 6.25d-1 +1.0E0",
        "0\n0.25\n0.625\n1\n".encode("utf-16"),
    ],
)
def test_a_face_list_as_people_write_it(product, text):
    assert list(run_with_faces(product, text).last.x) == [0, 0.25, 0.625, 1]


@pytest.mark.parametrize(
    "text, parts",
    [
        (b"0\n0,4\n1\n", ["faces.txt:2", "decimal comma"]),
        (b"0\n0.5\n0.5\n1", [":3", "repeats"]),
        (b"0\n0.6\n\n0.5\n1", [":4", "less than"]),
        (b"0\n0.5x\n1", [":2", "not a number"]),
        (b"0.O\n0.5\n1", [":1", "not a number"]),
        (b"faces\n", ["at least two"]),
        (b"x\nn/a\n0.5\n1", [":2", "missing"]),
        (b"0\n#DIV/0!\n1", [":2", "missing"]),
        (b"x\nabout 0\n0.5\n1", [":2", "not a number"]),
        ("x\n\uff10\n0.5\n1".encode(), [":2", "not a number"]),
    ],
)
def test_an_ambiguous_face_list(product, text, parts):
    assert_one_error(run_with_faces(product, text).process, 2, *parts)


@pytest.mark.parametrize(
    "text, parts",
    [
        (SOD.replace('"euler"', "“euler”"), [".toml:5", "curly quotes"]),
        (SOD.replace("x < 0.5 ? 1 : 0.125", "x = 0.5 ? 1 : 2"), [".toml:12", "=="]),
        (SOD + "#" * 20_000_000, ["limit"]),
        (SOD + "a." * 100_000 + "a = 1", ["nested"]),
        (SOD + "[define]\na = '" + "1+" * 5000 + "1'", ["longer than"]),
    ],
    ids=["quotes", "assignment", "size", "depth", "length"],
)
def test_what_is_ambiguous_or_past_a_limit(product, text, parts):
    assert_one_error(product.attempt(text, ranks=2).process, 2, *parts)


@pytest.mark.parametrize("title", ["1.10", "1e3", "007", "1_0", "true", "[draft]", "12:30:00.50"])
def test_a_title_from_the_command_line_stays_as_typed(product, title):
    assert product.run("sod", [f"title={title}", "time.end=0"]).summary["title"] == title


def test_a_guess_at_a_code_page_gets_a_notice(product):
    text = re.sub('title = ".*"', 'title = "Труба"', SOD.replace("Grüße", ""))
    (product.folder / "saved.toml").write_bytes(text.encode("cp1251"))
    (notice,) = messages(product.run("saved.toml", ranks=2).process)
    line = text[: text.index("title")].count("\n") + 1
    assert all(part in notice for part in (f"saved.toml:{line}", "WINDOWS-1252", "as UTF-8"))


def test_titles_and_paths_stay_plain_text(product):
    title = "Ça & <là>, \"$x$\" 'y'"
    run = product.run("sod", [f"title={title}"], out="a b&<c>'é\":d", ranks=2)
    assert run.summary["title"] == title and "Ça & <là>" in run.last.attrs["case"]
    xml.dom.minidom.parse(str(run.folder / "solution.xmf"))
    product.run("sod", flags=["--resume"], out=run.folder.name, ranks=2)
    assert product.call(run.folder, program="slipline-plot").returncode == 0
