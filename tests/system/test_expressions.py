"""Expressions mean what they do on paper, or are refused with the spelling to use."""

import ast
import math
import random

import numpy as np
import pytest

from harness import assert_one_error, cells, long_but, rough

LINE = """
equations = { system = "advection", velocity = [2, 3], viscosity = 0.25 }
grid.x = { range = [0, 1], cells = 4 }
initial.u = 0
time.end = 0
"""


def values(product, expression, sets=(), **how):
    return product.run(LINE, [f"initial.u={expression}", *sets], **how).last["u"].squeeze()


@pytest.mark.parametrize(
    "expression, expected",
    [
        ("0.3 < x < 0.7", [0, 1, 1, 0]),
        ("0.9 > x >= 0.375 > 0.1 ? 5 : 2", [2, 5, 5, 5]),
        ("0.5 && 1", [1] * 4),
        ("(0.5 || 0) + (-0.1 and x) + (0 or 0)", [2] * 4),
        ("not x < 0.5 and not(x > 0.8)", [0, 0, 1, 0]),
        ("2 * not(x < 0.5)", [0, 0, 2, 2]),
        ("if(x < 0.5, 1d-3, 2.5D+1)", [1e-3, 1e-3, 25, 25]),
        ("log(e) + 2.*x", [1.25, 1.75, 2.25, 2.75]),
        ("viscosity + velocity_x * velocity_y + dx + dy", [7.5] * 4),
    ],
)
def test_a_spelling(product, expression, expected):
    assert list(values(product, expression)) == expected


def test_a_chain_puts_an_inlet_in_its_place(product):
    inlet = "boundary.left=[{type='prescribed', where='0.3 < y < 0.7', u=1}, {type='outflow'}]"
    sets = ["equations={system='advection', velocity=[1,0]}", "grid.y={range=[0,1], cells=4}"]
    u = values(product, "0", [*sets, "boundary.right=outflow", inlet, "time.end=0.5"])
    assert list(u[:, 0] > 0) == [False, True, True, False]


def test_gamma_is_the_cases_own(product):
    for sets, gamma in ((["equations={system='euler'}"], 1.4), (["equations.gamma=5/3"], 5 / 3)):
        start = product.run("sod", [*sets, "initial.p=1/gamma", "exact={}", "time.end=0"]).last
        assert start["p"] == pytest.approx(1 / gamma, rel=1e-15)


def test_dx_and_dy_are_the_widths_of_the_cell(product):
    sets = ["grid.y={range=[0,2], cells=7}", *cells(9), *rough(), "initial.u=dx + 100*dy"]
    last = product.run(LINE, sets, ranks=2).last
    assert np.array_equal(last["u"], np.diff(last.x) + 100 * np.diff(last.y)[:, None])


def test_random_is_uniform_and_depends_on_the_seed_and_the_place_alone(product):
    sets = ["grid={x={range=[0,1], cells=200}, y={range=[0,1], cells=200}}"]
    noise, other = (values(product, f"random({seed})", sets) for seed in (1, 2))
    assert np.array_equal(noise, values(product, "random(1)", sets, ranks=3))
    assert 0 <= noise.min() and noise.max() < 1
    # Five standard deviations, of a count and of a correlation.
    assert np.histogram(noise, 10, (0, 1))[0] == pytest.approx(4000, abs=300)
    for twin in (other, np.roll(noise, 1, 0), np.roll(noise, 1, 1), noise.T):
        assert abs(np.corrcoef(noise.ravel(), twin.ravel())[0, 1]) < 0.035


@pytest.mark.parametrize(
    "assignment, part",
    [
        ("initial.u=rand()", "random(seed)"),
        ("initial.u=random()", "random(seed)"),
        ("initial.u=x ~= 1", "write '!='"),
        ("initial.u=np.sin(x)", "write 'sin'"),
        ("initial.u=2x", "2*x"),
        ("initial.u=2(x + 1)", "2*("),
        ("initial.u=x(1 - x)", "x*("),
        ("initial.u=x.^2", "write '^'"),
        ("initial.u=x % 2", "mod(a, b)"),
        ("initial.u=x > 0 & x < 1", "'&&'"),
        ("initial.u=!(x > 0)", "'not'"),
        ("initial.u=1 if x > 0 else 2", "if(c, a, b)"),
        ("initial.u=where(x > 0, 1, 2)", "write 'if'"),
        ("initial.u=not(x > 0) * 2", "two readings"),
        ("initial.u=x < 0.5 == 0", "two readings"),
        ("initial.u=_chain(1, 9, 1)", "no function"),
        ("time.dt=0.1 * dx", "must be a constant"),
        ("time.dt=random(1)", "must be a constant"),
    ],
)
def test_a_foreign_spelling_gets_the_one_to_use(product, assignment, part):
    process = product.call("check", product.case(LINE), "--set", assignment)
    assert_one_error(process, 2, assignment.partition("=")[0], part)


PYTHON = {name: getattr(math, name) for name in "sin cos tanh atan floor hypot pi e".split()}
PYTHON |= {"mod": lambda a, b: a - b * math.floor(a / b), "choose": lambda c, a, b: a if c else b}


class Writer:
    """Random expressions as pairs of our text and Python's, with no more parentheses than chance
    gives them, so that precedence and chains are Python's own."""

    def __init__(self, seed):
        self.dice = random.Random(seed)

    def joined(self, operand, depth, links, counts):
        ours, python = operand(depth)
        for _ in range(self.dice.choice(counts)):
            link, (more, python_more) = self.dice.choice(links), operand(depth)
            ours, python = ours + link[0] + more, python + link[-1] + python_more
        return ours, python

    def atom(self, depth):
        kind = self.dice.randrange(6 if depth > 0 else 2)
        if kind < 2:
            word = self.dice.choice("z z z y 0 1 2 0.5 .25 3. 1d-1 2.5E0 pi e".split())
            return word, word.replace("d", "e")
        name, count = self.dice.choice(
            [
                ("sin", 1),
                ("cos", 1),
                ("tanh", 1),
                ("abs", 1),
                ("floor", 1),
                ("min", 3),
                ("mod", 2),
                ("hypot", 2),
                ("if", 3),
            ]
            + [("", 1)] * 6
        )
        ours, python = zip(*(self.choice(depth - 1) for _ in range(count)))
        return f"{name}({', '.join(ours)})", f"{name.replace('if', 'choose')}({', '.join(python)})"

    def factor(self, depth):
        ours, python = self.atom(depth)
        sign, power = self.dice.choice(["", "", "", "-"]), self.dice.choice(
            ["", "", "", "^2", "^3"]
        )
        return sign + ours + power, sign + python + power.replace("^", "**")

    def sum(self, depth):
        return self.joined(
            self.factor, depth, [(s,) for s in (" + ", " - ", "*", "/")], [0, 0, 1, 2]
        )

    def chain(self, depth):
        signs = self.dice.choice([("<", "<=", ">", ">="), ("<", "<="), ("==", "!=")])
        ours, python = self.joined(self.sum, depth, [(s,) for s in signs], [0, 0, 0, 1, 2, 3])
        word = "not " if self.dice.random() < 0.1 and not ours.startswith("(") else ""
        return word + ours, word + python

    def logic(self, depth):
        links = [(" and ",), (" or ",), (" && ", " and "), (" || ", " or ")]
        ours, python = self.joined(self.chain, depth, links, [0, 0, 0, 1, 2])
        return ours, f"truth({python})" if self.is_logic(python) else python

    @staticmethod
    def is_logic(python):
        return isinstance(ast.parse(python, mode="eval").body, ast.BoolOp)

    def choice(self, depth):
        if self.dice.random() < 0.85:
            return self.logic(depth)
        (c, python_c), (a, python_a), (b, python_b) = (
            self.logic(0),
            self.logic(depth),
            self.choice(0),
        )
        return f"{c} ? {a} : {b}", f"{python_a} if {python_c} else {python_b}"


def evaluate(python, points):
    """Nothing where rounding could decide the value, or Python has none."""
    try:
        found = [
            [
                float(eval(python, PYTHON | {"z": z * nudge, "y": 0.5, "truth": bool}))
                for z in points
            ]
            for nudge in (1, 1 - 1e-13, 1 + 1e-13)
        ]
    except (ArithmeticError, ValueError):
        return None
    return (
        found[0]
        if np.allclose(found, found[0], rtol=1e-10, atol=1e-10) and np.abs(found).max() < 1e4
        else None
    )


@pytest.mark.parametrize("seed", long_but(range(12), 0, 1))
def test_random_expressions_have_pythons_values(product, seed):
    writer, count, drawn = Writer(seed), 120, []
    points = 7.3 * (np.arange(4) + 0.5) / 4 - 3.1
    while len(drawn) < count:
        ours, python = writer.choice(2)
        if len(ours) < 300 and (expected := evaluate(python, points.tolist())):
            drawn.append((ours, expected))
    sets = [f"define.f{k}='{ours}'" for k, (ours, _) in enumerate(drawn)]
    sets += ["define.z=7.3 * mod(x, 1) - 3.1", f"grid.x={{range=[0,{count}], cells={4 * count}}}"]
    found = values(product, "+".join(f"(floor(x)=={k}?f{k}:0)" for k in range(count)), sets)
    for (ours, expected), got in zip(drawn, found.reshape(count, 4)):
        assert list(got) == pytest.approx(expected, rel=1e-9, abs=1e-9), ours
