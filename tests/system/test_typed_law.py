"""A conservation law that is typed into the case file."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rough
from verification import laws

EULER = """
equations.system = "law"
[define]
gamma = 1.4
blast = "hypot(x - 0.3, y - 0.4) < 0.15"
u = "mx/rho"
v = "my/rho"
p = "(gamma - 1)*(E - (mx*u + my*v)/2)"
c = "sqrt(gamma*p/rho)"
[law]
variables = ["rho", "mx", "my", "E"]
flux_x = ["mx", "mx*u + p", "my*u", "(E + p)*u"]
flux_y = ["my", "mx*v", "my*v + p", "(E + p)*v"]
vectors = [["mx", "my"]]
positive = ["rho", "p"]
[grid]
x = { range = [0, 1.5], cells = 75 }
y = { range = [0, 1], cells = 41 }
[initial]
rho = 1
mx = 0
my = 0
E = "blast ? 25 : 2.5"
[boundary]
all = "wall"
[time]
end = 0.15
[output]
fields = ["rho", "u", "v", "p"]
"""
BUILT_IN = """
equations.system = "euler"
grid.x = { range = [0, 1.5], cells = 75 }
grid.y = { range = [0, 1], cells = 41 }
initial = { rho = 1, p = "hypot(x - 0.3, y - 0.4) < 0.15 ? 10 : 1" }
boundary.all = "wall"
time.end = 0.15
"""
SPEEDS = ["law.speeds_x=['u - c', 'u + c']", "law.speeds_y=['v - c', 'v + c']"]
BODY = ["bodies.post.where=hypot(x - 0.66, y - 0.47) < 0.13"]

# With k = 2 + sin(2 pi x), the product k q is carried along; the source makes this q exact.
WAVE = """
equations.system = "law"
define = { k = "2 + sin(2*pi*x)", phase = "2*pi*(x - t)", wave = "2 + sin(phase)" }
law = { variables = ["q"], flux_x = ["k * q * cos(t)"] }
source.q = "2*pi*((k*cos(t) - 1)*cos(phase) + cos(2*pi*x)*cos(t)*wave)"
grid.x = { range = [0, 1], cells = 32 }
initial.q = "wave"
exact.q = "wave"
time.end = 0.4
"""


@pytest.mark.parametrize("flux", ["knp", "kt"])
def test_typed_euler_equations_agree_with_the_built_in_ones_to_round_off(product, flux):
    sets = [*rough(), "scheme.limiter=van_leer", f"scheme.flux={flux}"]
    typed = product.run(EULER, [*sets, *SPEEDS])
    built_in = product.run(BUILT_IN, [*sets, "scheme.variables=conserved"])
    assert not messages(typed.process)
    assert typed.history["E_total"] == pytest.approx(built_in.history["energy"], rel=1e-13)
    for name, values in built_in.last.fields.items():
        assert typed.last[name] == pytest.approx(values, abs=1e-11), name


@pytest.mark.parametrize("method", ["muscl", "kappa", "hancock", "nt", "jst", "slip", "weno5"])
def test_every_method_solves_a_law_with_no_given_speeds(product, method):
    typed = product.run(EULER, [f"scheme.method={method}"])
    built_in = product.run(BUILT_IN, [f"scheme.method={method}"]).last
    assert np.mean(abs(typed.last["rho"] - built_in["rho"])) < 0.03
    assert typed.history["rho_total"] == pytest.approx(1.5, rel=1e-13)


@pytest.mark.parametrize("method, order", [("muscl", 1.9), ("hancock", 1.9), ("weno5", 2.8)])
def test_a_flux_may_vary_in_space_and_time(product, method, order):
    limiter = [] if method == "weno5" else ["scheme.limiter=unlimited"]
    table, _ = product.converge(WAVE, "128,256", [f"scheme.method={method}", *limiter])
    assert np.log2(table["q_L1"][0] / table["q_L1"][1]) > order


def test_a_flux_that_starts_from_nothing_is_followed(product):
    sets = ["law.flux_x=['q * pi * sin(pi*t) / 2']", "source.q=0", "time.end=1", "grid.x.cells=200"]
    assert product.run(WAVE, [*sets, "scheme.limiter=mc"]).error("q") < 2e-3


@pytest.mark.parametrize("name", laws.RIEMANN)
def test_a_flux_that_is_not_convex_reaches_the_entropy_solution(lab, name):
    coarse, fine = (laws.entropy_error(lab, *laws.RIEMANN[name], count) for count in (400, 1600))
    assert fine < 0.4 * coarse and fine < 3e-3


def test_sound_is_reflected_as_the_impedances_say(lab):
    ours, exact = laws.reflection(lab)
    assert ours == pytest.approx(exact, rel=1e-4)


def test_layers_at_one_pressure_stay_at_rest(product):
    sets = ["initial={squeeze='1e5 / modulus', momentum=0}", "grid.x.cells=97"]
    assert product.run("sound_in_layers", sets).last["p"] == pytest.approx(1e5, rel=1e-12)


def test_a_speed_limit_passes_just_its_capacity(product):
    last = product.run("traffic").last
    queue = last["cars"][0, (last.xc > 5) & (last.xc < 5.9)]
    assert queue == pytest.approx(75 * (1 + 0.5**0.5), rel=2e-3)


def test_the_tube_of_brio_and_wu_has_the_plateaus_of_athena(lab):
    assert laws.tube(lab, 800) == pytest.approx(laws.TUBE, rel=0.01)


@pytest.mark.parametrize("method", ["muscl", "hancock"])
def test_a_body_is_a_wall_that_feels_the_force_of_the_built_in_gas(product, method):
    differences = []
    for grid in (cells(75, 41), cells(225, 123)):
        sets = [*BODY, *grid, f"scheme.method={method}", "scheme.limiter=van_leer"]
        typed, built_in = product.run(EULER, [*sets, *SPEEDS]), product.run(BUILT_IN, sets)
        for name in ("rho_total", "E_total"):
            assert typed.history[name] == pytest.approx(typed.history[name][0], rel=1e-13)
        ours, theirs = (
            run.history["post_force_x"] @ run.history["dt"] for run in (typed, built_in)
        )
        differences.append(abs(ours / theirs - 1))
    assert differences[1] < differences[0] < 3e-3


def test_diffusion_and_a_stiff_source_have_their_exact_rates(product):
    sets = [
        "law={variables=['q', 'r'], flux_x=['q', 'r'], diffusivity=[0.02, 0.02]}",
        "define.mode=2 + sin(phase) * exp(-0.02 * 4 * pi^2 * t)",
        "source={q='1e7 * (r - q)', r='1e7 * (q - r)'}",
        "initial={q='2 * wave', r=0}",
        "exact={q='mode', r='mode'}",
        *("time.sources=stiff", "scheme.limiter=mc", "grid.x.cells=128"),
    ]
    run = product.run(WAVE, sets)
    assert run.error("r") < 1e-3 and run.summary["steps"] < 1000


CAVITY = """
equations.system = "law"
define.mode = "sin(pi*x) * sin(pi*y)"
law.variables = ["Ez", "Bx", "By"]
law.flux_x = ["-By", 0, "-Ez"]
law.flux_y = ["Bx", "Ez", 0]
law.vectors = [["Bx", "By"], ["Ez"]]
grid = { x = { range = [0, 1], cells = 32 }, y = { range = [0, 1], cells = 32 } }
initial = { Ez = "mode", Bx = 0, By = 0 }
exact.Ez = "mode * cos(sqrt(2) * pi * t)"
boundary.all = "wall"
scheme.limiter = "unlimited"
time.end = 1
"""


def test_a_wall_reverses_a_variable_that_stands_alone_as_a_conductor_does(product):
    table, _ = product.converge(CAVITY, "32,64")
    assert np.log2(table["Ez_L1"][0] / table["Ez_L1"][1]) > 1.9


def test_a_wall_with_nothing_to_reverse_gets_a_notice(product):
    (notice,) = messages(product.run(CAVITY, ["law.vectors=[]"]).process)
    assert "law.vectors: names nothing for a wall to reverse" in notice


LAYERS = [
    "law.flux_x=['k * mx', 'k * (mx*u + p)', 'k * my*u', 'k * (E + p)*u']",
    "define.k=x + y / 3 < 0.7 ? 1 : 0.8",
]


@pytest.mark.parametrize(
    "sets",
    [SPEEDS, [*BODY, "law.diffusivity=[0, 1e-3, 1e-3, '1e-3 * rho']"], long([*LAYERS, *BODY])],
    ids=["speeds", "body", "layers"],
)
def test_a_law_has_the_same_bits_on_any_ranks_with_skipping_and_across_a_restart(product, sets):
    sets = [*sets, *rough(), "measure.heat.mean=p / rho"]
    whole = product.run(EULER, [*sets, "parallel.skip_still=false"])
    product.run(EULER, [*sets, "time.max_steps=9"], out="legs", ranks=4)
    legs = product.run(EULER, sets, ["--resume"], out="legs", ranks=3)
    assert legs.last.same_bits(whole.last)
    assert np.array_equal(legs.history["heat"], whole.history["heat"])


def test_speeds_between_states_are_the_same_on_any_ranks(product):
    one, three = (product.run(laws.KPP, cells(45, 37), ranks=n).last for n in (1, 3))
    assert one.same_bits(three)


def test_a_run_resumes_only_with_its_own_law(product):
    product.run(EULER, ["time.max_steps=2"], out="kept")
    other = product.attempt(EULER, ["define.gamma=1.3"], ["--resume"], out="kept")
    assert_one_error(other.process, 2, "cannot resume", "law.flux_x")


def test_speeds_that_are_too_slow_get_a_notice(product):
    run = product.run(EULER, ["law.speeds_x=['u - 0.8*c', 'u + 0.8*c']", "time.max_steps=1"])
    (notice,) = messages(run.process)
    assert "law.speeds_x: the speeds are too slow" in notice


@pytest.mark.parametrize(
    "sets, words",
    [
        (["law.flux_x=['mx', 'p']"], "law.flux_x: must have an item for each"),
        (["law.flux_y=['my', 'mx*v', 'q', 0]"], "law.flux_y: bad expression"),
        (["law.diffusivity=[0]"], "law.diffusivity: must have an item for each"),
        (["law.speeds_x=['c']"], "law.speeds_x: needs the speeds"),
        (["law.vectors=[['mx', 'mz']]"], "law.vectors: 'mz' is not among"),
        (["law.variables=['rho', 'mx', 'my', 'p']"], "law.variables.p: the name 'p' is taken"),
        (["law.variables=[]"], "law.variables: must have from 1 to 32"),
        (["law.positive=['T']"], "law.positive: bad expression"),
        (["initial.E=-1"], "p = -0.4, but law.positive has p"),
        (["exact.p=1"], "exact.p: has no effect; it is a definition"),
        (["exact.c=1"], "exact.c: unknown key; it is a definition"),
        (["law.flux_x=['mx', '-rho', 0, 0]"], "law.flux_x: the law is not hyperbolic"),
        (["law.vectors=[]", *BODY], "needs a pair in law.vectors"),
        ([*LAYERS, "scheme.method=weno5"], "a law's flux that jumps in space is not supported"),
    ],
)
def test_a_mistake_gets_one_error_with_its_key(product, sets, words):
    assert_one_error(product.attempt(EULER, sets, ranks=2).process, 2, words)
