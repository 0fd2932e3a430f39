"""Manufactured solutions: the case text whose sources make given fields exact."""

from collections.abc import Mapping

import sympy
from sympy import Expr, Matrix, Rational, cos, exp, pi, sin

x, y, t = sympy.symbols("x y t", real=True)

GRID = """
grid.x = { range = [0, 1], cells = 16, spacing = "mapped", map = "s + 0.06 * sin(2 * pi * s)" }
grid.y = { range = [0, 1], cells = 16, spacing = "mapped", map = "s + 0.12 * sin(pi * s)" }
"""


def words(value: Expr) -> str:
    return str(value).replace("**", "^")


def tables(groups: Mapping[str, Mapping[str, Expr]]) -> str:
    """The groups as tables of TOML, with what they share in [define]."""
    paths = [(table, key) for table, group in groups.items() for key in group]
    values = [groups[table][key] for table, key in paths]
    shared, reduced = sympy.cse(values, symbols=sympy.numbered_symbols("part"))
    lines = [f'define.{name} = "{words(value)}"' for name, value in shared]
    lines += [f'{table}.{key} = "{words(value)}"' for (table, key), value in zip(paths, reduced)]
    return "\n".join(lines) + "\n"


def divergence(along: Expr, across: Expr, curved: bool) -> Expr:
    return along.diff(x) + across.diff(y) + (across / y if curved else 0)


def strain(u: Expr, v: Expr, w: Expr, curved: bool) -> Matrix:
    """Twice the rate of strain, along the axis, along the radius, and round the axis."""
    shear, twist = u.diff(y) + v.diff(x), w.diff(y) - w / y
    hoop = 2 * v / y if curved else 0
    return Matrix(
        [
            [2 * u.diff(x), shear, w.diff(x)],
            [shear, 2 * v.diff(y), twist],
            [w.diff(x), twist, hoop],
        ]
    )


def loss(flux: Matrix, curved: bool) -> list[Expr]:
    """The divergence of a symmetric tensor."""
    turning = (0, -flux[2, 2] / y, flux[1, 2] / y) if curved else (0, 0, 0)
    return [divergence(flux[0, k], flux[1, k], curved) + turning[k] for k in range(3)]


def gas() -> str:
    """A viscous gas that swirls round the axis, in a pipe whose wall has a given temperature."""
    wave, even = 2 * pi * x - t, cos(pi * y**2)
    fields = {
        "rho": 1 + sin(wave) * even / 5,
        "u": (1 + cos(wave)) * cos(pi * y**2 / 2) / 5,
        "v": y * (1 - y**2) * sin(wave + 1) / 4,
        "w": y * (1 - y**2) * (2 + cos(wave)) / 4,
        "p": 1 + cos(wave) * even / 6,
    }
    rho, u, v, w, p = fields.values()
    velocity, mu = Matrix([u, v, w]), Rational(1, 100)
    squeeze = Rational(2, 3) * divergence(u, v, True)
    stress = mu * (strain(u, v, w, True) - squeeze * sympy.eye(3)) - p * sympy.eye(3)
    momentum = loss(rho * velocity * velocity.T - stress, True)
    energy = Rational(5, 2) * p + rho * velocity.dot(velocity) / 2
    flow = energy * velocity - stress * velocity
    heat = [mu * Rational(7, 2) / Rational(72, 100) * (p / rho).diff(along) for along in (x, y)]
    source = {
        name: (rho * velocity[k]).diff(t) + momentum[k]
        for k, name in enumerate(("momentum_x", "momentum_y", "w"))
    }
    source["rho"] = rho.diff(t) + divergence(rho * u, rho * v, True)
    source["energy"] = energy.diff(t) + divergence(flow[0] - heat[0], flow[1] - heat[1], True)
    return f"""{GRID}
equations.system = "euler"
equations.geometry = "axisymmetric"
equations.swirl = true
equations.dynamic_viscosity = "{mu}"
boundary.top = {{ type = "no_slip", T = "{words((p / rho).subs(y, 1))}" }}
time.end = 0.2
{tables({"initial": fields, "exact": fields, "source": source})}"""


def liquid(curved: bool, law: str, system: str = "incompressible") -> str:
    """Incompressible flow between walls or round an axis. The viscosity is `constant`, or it
    follows a `temperature` or the `shear_rate`."""
    wave = 2 * pi * x - t
    slips = system == "vorticity"
    psi = y ** (2 if curved else 3) * (1 - y**2) ** (3 if slips else 2) * sin(wave) / 4
    psi += 0 if slips else (y**2 / 2 - y**4 / 4 if curved else y**2 / 2 - y**3 / 3)
    u, v = (sympy.expand(each / (y if curved else 1)) for each in (psi.diff(y), -psi.diff(x)))
    w = y * (1 + (1 - y**2) ** 2 * cos(wave)) / 2 if curved else sympy.Integer(0)
    p = cos(wave) * cos(pi * y) / 5
    heat = cos(wave) * cos(pi * y)
    rate = strain(u, v, w, curved)
    squared = sum(each**2 for each in rate) / 2
    nu, written = {
        "constant": (Rational(1, 20), "1 / 20"),
        "temperature": (exp(heat) / 20, "exp(T) / 20"),
        "shear_rate": ((1 + squared) ** Rational(-1, 4) / 10, "(1 + shear_rate^2)^(-1/4) / 10"),
    }[law]
    velocity = Matrix([u, v, w])
    momentum = loss(velocity * velocity.T + p * sympy.eye(3) - nu * rate, curved)
    forces = [velocity[k].diff(t) + momentum[k] for k in range(3)]
    fields = {"u": u, "v": v} | ({"w": w} if curved else {})
    source = dict(zip(fields, forces))
    if slips:
        source = {"vorticity": forces[1].diff(x) - forces[0].diff(y), "w": forces[2]}
    text = f"""{GRID}
equations.system = "{system}"
equations.viscosity = "{written}"
time.end = 0.3
"""
    if law == "temperature":
        fields["T"] = heat
        flux = [each * heat - heat.diff(along) / 20 for each, along in ((u, x), (v, y))]
        source["T"] = heat.diff(t) + divergence(flux[0], flux[1], curved)
        text += "scalars.T.diffusivity = 0.05\n"
    if curved:
        wall = '"wall"' if slips else '{ type = "no_slip", w = 0.5 }'
        text += (
            f'equations.geometry = "axisymmetric"\nequations.swirl = true\nboundary.top = {wall}\n'
        )
    else:
        text += 'boundary = { top = "no_slip", bottom = "no_slip" }\n'
    exact = fields | ({} if slips else {"p": p})
    return text + tables({"initial": fields, "exact": exact, "source": source})
