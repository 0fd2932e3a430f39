"""Inlets, outlets and reservoirs of a gas, against exact solutions."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rates
from verification import sides

TUBE = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 100 }
initial = { rho = 1.4, p = 1 }
boundary.all = "wall"
"""
JET = """
equations.system = "euler"
grid = { x = { range = [0, 6], cells = 60 }, y = { range = [0, 4], cells = 40 } }
initial = { rho = 1.4, p = 1 }
boundary.all = "wall"
boundary.left = [{ type = "inlet", where = "y < 0.5", u = 0.8 }, "wall"]
boundary.right = "outlet"
measure.fastest.max = "mach"
time.end = 200
"""
BUMP = """
equations.system = "euler"
grid = { x = { range = [0, 3], cells = 96 }, y = { range = [0, 1], cells = 32 } }
initial = { rho = 1.4, u = 0.5, p = 1 }
boundary = { all = "wall", left = "inlet", right = "outlet" }
bodies.bump.where = "hypot(x - 1.5, y + 1.2) < 1.3"
measure = { fastest.max = "mach", out = { flux = "mass", side = "right" } }
time.end = 150
"""
ABSORBING = [
    "boundary.left={type='inlet', absorb=true}",
    "boundary.right={type='outlet', absorb=true}",
]


def notices(run):
    return "\n".join(messages(run.process))


def test_a_jet_stays_tame_when_gas_comes_back_through_the_outlet(product):
    history = product.run(JET).history
    late = history[history["time"] > 50]
    assert late["fastest"].max() < 1 and history["fastest"].max() < 1.3
    assert 0.9 < late["rho_min"].min() and late["rho_max"].max() < 1.9


def test_a_duct_that_would_ring_gets_a_notice_and_settles_when_it_absorbs(product):
    assert "absorb = true" in notices(product.run(BUMP, ["time.end=0.1"]))
    run = product.run(BUMP, [*ABSORBING, "scheme.method=hancock"])
    late = run.history[run.history["time"] > 120]
    assert notices(run) == ""
    assert late["out"] == pytest.approx(0.7, rel=1e-3)
    assert late["fastest"] == pytest.approx(0.68, rel=0.02)


@pytest.mark.parametrize("way_out", ["outflow", "diode"])
def test_a_notice_says_when_no_side_holds_the_pressure(product, way_out):
    run = product.run(JET, [f"boundary.right={way_out}", "time.end=0.1"])
    assert "boundary.right: neither this side nor a subsonic inlet holds the pressure" in notices(
        run
    )


@pytest.mark.parametrize(
    "kind, words",
    [
        ("outflow", "gas comes in through outflow"),
        long("diode", "everywhere lower"),
        ("outlet", None),
    ],
)
def test_a_notice_says_when_a_vortex_runs_away_with_a_side(product, kind, words):
    sets = [
        "grid={x={range=[-1, 1], cells=32}, y={range=[-1, 1], cells=32}}",
        "define={g='0.4 * exp(-((x - 0.5)^2 + y^2) / 0.18)', warmth='1 - 0.2 * g^2'}",
        "initial={T='warmth / 1.4', p='warmth^3.5', u='-y / 0.3 * g', v='(x - 0.5) / 0.3 * g'}",
        f"boundary.all={kind}",
        "scheme.flux=all_speed",
        "time.end=30",
    ]
    said = notices(product.run(TUBE, sets, ranks=2))
    assert words in said if words else "at t =" not in said


@pytest.mark.parametrize("kind", ["outlet", "reservoir"])
@pytest.mark.parametrize("absorb", ["false", "true"])
def test_what_enters_has_the_total_state_of_the_surroundings(product, kind, absorb):
    sets = [
        "scalars={dye={}, old={}}",
        "initial.old=1 - x",
        f"boundary.left={{type='{kind}', p=1.2, T=2, dye=0.7, absorb={absorb}}}",
        "boundary.right=outlet",
        "grid.x.cells=20",
        "time.end=400",
        "output.fields=['T', 'mach', 'p', 'dye', 'old']",
    ]
    last = product.run(TUBE, sets).last
    cooling = 1.2 ** (-1 / 3.5)
    assert last["T"] == pytest.approx(2 * cooling, rel=1e-5)
    assert last["mach"] == pytest.approx(np.sqrt(5 * (1 / cooling - 1)), rel=1e-4)
    assert last["dye"] == pytest.approx(0.7) and last["old"] == pytest.approx(0.975)


@pytest.mark.parametrize(
    "sets, flow",
    [
        (["boundary.left={type='reservoir', p=5, T=2}"], 5 * np.sqrt(1.4 / 2) / 1.2**3),
        (
            [
                "equations={system='isothermal', sound_speed=2}",
                "initial={rho=1}",
                "boundary.left={type='reservoir', rho=5}",
            ],
            5 * 2 * np.exp(-0.5),
        ),
    ],
)
def test_a_reservoir_chokes(product, sets, flow):
    measure = "measure.flow={flux='mass', side='left'}"
    history = product.run(TUBE, [*sets, measure, "boundary.right=outlet", "time.end=100"]).history
    assert -history["flow"][-1] == pytest.approx(flow, rel=1e-4)
    assert -history["flow"][history["time"] > 0.1].min() < 1.001 * flow


def test_the_nozzle_has_the_mass_flow_and_the_shock_of_quasi_1d_theory(lab):
    (flow, choked), (place, expected) = sides.nozzle(lab, 0.7)
    assert flow == pytest.approx(choked, rel=2e-3) and place == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("mach", [long(0.1), long(0.3), 0.5, long(0.8)])
def test_a_vortex_leaves_an_absorbing_outlet(lab, mach):
    assert sides.vortex(lab, mach) < 0.1


@pytest.mark.parametrize(
    "top", ["'outlet'", "[{type='reservoir', where='x < 0.5', absorb=true}, 'wall']"]
)
def test_an_isothermal_atmosphere_rests_between_openings(product, top):
    sets = [
        "equations.gravity=[0, -1]",
        "grid={x={range=[0, 1], cells=6}, "
        "y={range=[0, 1], cells=24, spacing='geometric', ratio=1.02}}",
        "initial={T=1, p='exp(-y)'}",
        f"boundary={{all='wall', "
        f"bottom=[{{type='inlet', where='x < 0.3', v=0}}, 'wall'], top={top}}}",
        "time.end=10",
    ]
    assert abs(product.run(TUBE, sets).last["v"]).max() < 1e-12


def test_a_reservoir_blows_at_its_angle(product):
    sets = ["boundary={left={type='reservoir', p=1.1, angle=-30}, right='outlet'}", "time.end=200"]
    last = product.run(TUBE, [*sets, "grid.x.cells=10"]).last
    speed = np.sqrt(5 * (1 - 1.1 ** (-1 / 3.5)))
    assert last["u"] == pytest.approx(speed * np.sqrt(0.75), rel=1e-5)
    assert last["v"] == pytest.approx(-speed / 2, rel=1e-5)


def test_a_back_pressure_drives_a_shock_into_a_supersonic_flow(product):
    """Mach 2 against p = 8, which takes a shock of Mach sqrt(7)."""
    sets = ["initial.u=2", "boundary={left='inlet', right={type='outlet', p=8}}", "time.end=1"]
    last = product.run(TUBE, sets).last
    assert last.xc[np.argmax(last["p"][0] > 4.5)] == pytest.approx(3 - np.sqrt(7), abs=0.02)
    assert last["p"][0, -20:] == pytest.approx(8, rel=2e-3)


@pytest.mark.parametrize("method", ["muscl", long("weno5"), long("nt"), "hancock"])
@pytest.mark.parametrize("mach, way", [(0, 1), (0.5, 1), (0.3, -1)])
def test_a_pulse_leaves_an_absorbing_side(product, method, mach, way):
    sets = [
        "define.pulse=1e-3 * exp(-((x - 0.5) / 0.05)^2)",
        f"initial={{rho='1.4 + pulse', u='{mach} + {way} * pulse / 1.4', p='1 + pulse'}}",
        *ABSORBING,
        f"scheme.method={method}",
        f"time.end={0.75 / (1 + way * mach)}",
    ]
    assert abs(product.run(TUBE, sets).last["p"] - 1).max() < 0.005 * 1e-3


def test_a_shock_leaves_an_absorbing_outlet_and_the_pressure_comes_back(product):
    sets = [
        "boundary={left={type='inlet', u=0.4, T=1}, right={type='outlet', absorb=true}}",
        "output.times=[0.6, 1]",
        "time.end=150",
        "grid.x.cells=50",
    ]
    _, before, after, last = product.run(TUBE, sets).snapshots
    assert after["p"] == pytest.approx(before["p"][0, 10], rel=0.02)
    assert last["p"] == pytest.approx(1, rel=1e-3) and last["u"] == pytest.approx(0.4, rel=1e-3)


# An entropy wave and a dye are carried in and out, and a sound wave runs each way.
CARRIED = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 40, spacing = "mapped", map = "s * (2 + s) / 3" }
scalars.dye = {}
scheme = { limiter = "mc", flux = "hllc" }
define = { s = "x - 0.4*t", fore = "1e-6 * exp(x - 1.4*t)", back = "1e-6 * exp(x + 0.6*t)" }
boundary = { left = "inlet", right = "outlet" }
time.end = 0.5
"""
WAVES = {
    "rho": "{rho='1.4 + 0.2 * exp(s)', u=0.4, p=1, dye='exp(s)'}",
    "p": "{rho='1.4 + fore + back', u='0.4 + (fore - back) / 1.4', p='1 + fore + back', dye=0}",
}


@pytest.mark.parametrize("method", ["muscl", "hancock"])
@pytest.mark.parametrize("field", WAVES)
def test_the_cells_beside_an_inlet_and_an_outlet_are_of_second_order(product, field, method):
    sets = [f"initial={WAVES[field]}", f"exact={WAVES[field]}", f"scheme.method={method}"]
    runs = [product.run(CARRIED, [*sets, *cells(count)]) for count in (40, 80, 160)]
    assert rates([run.error(field, "max") for run in runs]).min() > 1.8


def test_an_inlet_near_mach_1_says_what_it_holds(product):
    def inlet(speed):
        sets = [f"boundary={{left={{type='inlet', u={speed}, rho=2.8, p=2}}, right='outflow'}}"]
        return product.run(TUBE, [*sets, "initial={rho=0.1, p=0.1}", "time.end=20"])

    assert "Mach 0.999, it holds the velocity and rho, and p follows" in notices(inlet(0.999))
    sonic = inlet("'sqrt(gamma * 2 / 2.8)'")
    assert notices(sonic) == "" and sonic.last["p"][0, 0] == pytest.approx(2, rel=0.02)


def test_an_inlet_holds_whichever_of_rho_and_t_it_gives(product):
    sets = ["boundary.right={type='outlet', p=2, absorb=true}", "time.end=300", "grid.x.cells=10"]
    for given, density in (("rho=3", 3), ("T=0.5", 4)):
        inlet = f"boundary.left={{type='inlet', u=0.3, {given}}}"
        assert product.run(TUBE, [*sets, inlet]).last["rho"] == pytest.approx(density, rel=1e-4)


@pytest.mark.parametrize("pair", ["p='1e5 * (1 + x)'", "rho='1e5 * (1 + x) / (287 * (300 + x))'"])
def test_the_temperature_stands_for_the_density_or_the_pressure(product, pair):
    state = f"{{T='300 + x', {pair}}}"
    sets = ["equations.gas_constant=287", f"initial={state}", f"exact={state}", "time.end=1e-15"]
    run = product.run(TUBE, [*sets, "boundary={left='prescribed', right='outlet'}"])
    first = run.snapshots[0]
    assert first["p"][0] == pytest.approx(1e5 * (1 + first.xc), rel=1e-14)
    assert first["rho"] == pytest.approx(first["p"] / (287 * (300 + first.xc)), rel=1e-14)
    assert all(run.error(name) < 1e-5 for name in ("rho", "p", "T"))


def test_a_scalar_may_have_the_name_of_a_new_key(product):
    sets = ["scalars={absorb={}, angle={}}", "time.end=30", "boundary.right=outlet"]
    last = product.run(
        TUBE, [*sets, "boundary.left={type='reservoir', p=1.2, absorb=2, angle=3}"]
    ).last
    assert last["absorb"] == pytest.approx(2) and last["angle"] == pytest.approx(3)
    assert not last["v"].any()


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    "change, words",
    [
        ("initial.T=1", "initial.T: stands for either rho or p"),
        ("initial={T=1}", "initial.T: stands for either rho or p"),
        ("initial={p=1, T='x - 0.5'}", "initial.T: must be positive"),
        ("boundary.left={type='inlet', rho=1, p=1, T=1}", "left.T: stands for either rho or p"),
        ("boundary.right={type='reservoir', angle=20}", "right.angle: is measured from the x axis"),
        ("boundary.left={type='wall', absorb=true}", "left.absorb: has no effect unless type is"),
        ("boundary.left={type='outlet', T={flux=1}}", "left.T: only a wall gives a flux"),
    ],
)
def test_a_side_that_has_no_meaning_is_refused(product, change, words, ranks):
    assert_one_error(product.attempt(TUBE, [change, "time.end=1"], ranks=ranks).process, 2, words)


MIXED = """
equations = { system = "euler", viscosity = "2e-3 * T" }
grid.x = { range = [0, 2], cells = 37, spacing = "random", perturbation = 0.2 }
grid.y = { range = [0, 1], cells = 23, spacing = "geometric", ratio = 1.02 }
scalars = { a = { fraction = true }, b = { fraction = true }, c = { diffusivity = 3e-3 } }
initial = { T = 1, p = "1 + 0.1 * exp(-30 * ((x - 1)^2 + (y - 0.5)^2))", a = "x/2", b = "1 - x/2" }
bodies.rod = { where = "hypot(x - 1.1, y - 0.4) < 0.2", T = { transfer = 0.1, ambient = 2 } }
measure = { out = { flux = "c", side = "right" }, spin.max = "vorticity" }
output.fields = ["rho", "u", "v", "p", "a", "b", "c", "vorticity", "schlieren"]
time.end = 3

[boundary]
left = [
  { type = "inlet", where = "abs(y-0.5-0.1*t) < 0.2", u = 0.5, T = "1 + t", c = 1, absorb = true },
  { type = "no_slip", c = { flux = "0.1 * sin(3*t)" } },
]
bottom = [
  { type = "reservoir", where = "x<0.7", p = "1.1+0.05*sin(t)", angle = "60+10*t", a = 1, b = 0 },
  { type = "no_slip", T = { flux = 0.05 } },
]
right = { type = "outlet", absorb = true, T = 0.8 }
top = "outlet"
"""


@pytest.mark.parametrize(
    "sets",
    [
        [],
        long(["bodies={}", "parallel.overlap=true"]),
        long(["scheme.method=hancock"]),
        long(
            [
                "bodies={}",
                "scheme.method=weno5",
                "grid.x={range=[0, 2], cells=37}",
                "grid.y={range=[0, 1], cells=23}",
            ]
        ),
        long(["bodies={}", "equations.gravity=[0, -0.2]"]),
    ],
)
def test_all_sides_together_give_the_same_bits_on_any_ranks_and_across_a_restart(product, sets):
    whole = product.run(MIXED, sets)
    product.run(MIXED, [*sets, "time.max_steps=150"], ranks=4, out="legs")
    legs = product.run(MIXED, sets, ["--resume"], ranks=3, out="legs")
    assert legs.last.same_bits(whole.last)
    assert np.array_equal(legs.history["spin"], whole.history["spin"])
    fluid = whole.last.fields.get("solid", 0 * whole.last["a"]) == 0
    assert (whole.last["a"] + whole.last["b"])[fluid] == pytest.approx(1, abs=1e-12)


def test_skipping_and_balance_change_no_bit_beside_open_sides(product):
    sets = [*cells(128, 64), "time.end=7", "boundary.top={type='outlet', absorb=true}"]
    swept = product.run(JET, [*sets, "parallel.skip_still=false"])
    assert product.run(JET, sets, ranks=2).last.same_bits(swept.last)
