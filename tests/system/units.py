"""One problem in several systems of units."""

import numpy as np

CASE = """
equations.system = "euler"
grid.x = { range = [0, "length"], cells = 41 }
grid.y = { range = [0, "length / 2"], cells = 17 }
boundary.all = "wall"
time.end = "0.2 * length / speed"
[define]
length = 1
density = 1
pressure = 1
speed = "sqrt(pressure / density)"
hot = "(x / length - 0.4)^2 + (y / length - 0.2)^2 < 0.02"
[initial]
rho = "density * (1 + x / length)"
u = "speed * y / length"
p = "pressure * (hot ? 5 : 1)"
"""


def assert_same_in_other_units(product, scheme, power, rough=True):
    sets = [f"scheme={{{scheme}}}"]
    if rough:
        sets += ["grid.x.spacing=random", "grid.x.perturbation=0.3"]
    plain = product.run(CASE, sets).last
    for unit in ("length", "density", "pressure"):
        scaled = product.run(CASE, [*sets, f"define.{unit}=2^({power})"]).last
        density, pressure = (
            2.0**power if unit == name else 1 for name in ("density", "pressure")
        )
        speed = np.sqrt(pressure / density)
        for name, factor in (("rho", density), ("u", speed), ("v", speed), ("p", pressure)):
            assert abs(scaled[name] / factor - plain[name]).max() < 1e-12, (unit, name)
