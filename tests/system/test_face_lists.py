"""A face list gives the faces that were written, or is refused with its line."""

import io
import json
import random
import re
import tomllib

import numpy as np
import pytest

from harness import assert_one_error


def attempt(product, text):
    (product.folder / "faces.txt").write_bytes(text.encode())
    return product.call(
        "check", "burgers", "--set", f"grid.x={{faces='{product.folder}/faces.txt'}}"
    )


def faces_in(process):
    assert process.returncode == 0, process.stderr
    return tomllib.loads(process.stdout)["grid"]["x"]["faces"]


@pytest.mark.parametrize(
    "text, faces",
    [
        ("faces = 0, 0.1, 0.25,\n0.5, 1\n", [0, 0.1, 0.25, 0.5, 1]),
        ("x: 0\n0.5\n1\n", [0, 0.5, 1]),
        ("x 0 0.5\n1\n", [0, 0.5, 1]),
        ("x,0,0.5,1\n", [0, 0.5, 1]),
        ("x = [0 0.1 0.25];\n", [0, 0.1, 0.25]),
        ("My grid\nxf = np.array([-1, 0.1,\n  0.25])\n", [-1, 0.1, 0.25]),
        ('{"edges": [0, 0.5, 2]}', [0, 0.5, 2]),
        ("\u22121\n0\n1\n", [-1, 0, 1]),
        ("\u20131.5\n0\n1\n", [-1.5, 0, 1]),
        ("i,x\n0,0.5\n1,1.5\n", [0.5, 1.5]),
        ("i,x,\n0,0.5,\n1,1.5,\n", [0.5, 1.5]),
        ("Fine grid, by hand\n0, 0.1, 0.2,\n0.5\n", [0, 0.1, 0.2, 0.5]),
        ("i,x\n1,2\n2,4\n3,8\n", [2, 4, 8]),
        (",0\n0,0.5\n1,1.5\n2,2.5\n", [0.5, 1.5, 2.5]),
        ("0 0\n1 0.1\n2 0.3\n", [0, 0.1, 0.3]),
        ("n = 2\n0\n0.5\n1\n", [0, 0.5, 1]),
        ("faces: 3\n0\n0.5\n1\n", [0, 0.5, 1]),
        ("Grid: 2 cells, ratio 1.0\n-----\n0\n0.5\n1\n", [0, 0.5, 1]),
        ("x (m)\n0 0.25\n0.6 1\n", [0, 0.25, 0.6, 1]),
        ("i x\n0 0.5\n1 1.5\n", [0.5, 1.5]),
        ("x [m]\n0 0.1\n0.2 0.3\n", [0, 0.1, 0.2, 0.3]),
        ("x faces\n0 0.1\n0.2 0.3\n", [0, 0.1, 0.2, 0.3]),
        *(
            (f"{title}\n2\n3\n5\n", [2, 3, 5])
            for title in (
                "log grid",
                "x*1000",
                "x faces (n=3)",
                "faces: 3 values",
                "Grid 1",
                "ratio 1.1",
            )
        ),
        ("x1\n0\n1\n", [0, 1]),
    ],
)
def test_what_is_plain_is_read(product, text, faces):
    assert faces_in(attempt(product, text)) == faces


@pytest.mark.parametrize(
    "text, line",
    [
        ("-pi\n0\n1\n", 1),
        ("-L\n0\n1\n", 1),
        ("pi/2\n2\n3\n", 1),
        ("x\nsqrt(2)\n2\n3\n", 2),
        ("\u02d70.5\n0\n1\n", 1),
        ("~0\n0.5\n1\n", 1),
        ("O.5\n1\n2\n", 1),
        ("(0.5)\n1\n2\n", 1),
        ("x = -pi\n0\n1\n", 1),
        ("start = -pi\n0\n1\n", 1),
        ("faces = 0, pi/4, 1,\n2\n", 1),
        ("x = linspace(0, 1, 11)\n", 1),
        ("x = 2*[0 1]\n", 1),
        ("from 0\n0.5\n1\n", 1),
        ("stretched grid\n0 0.5\n1 1.5\n", 2),
        ("x dx\n0 0.1\n0.5 0.6\n", 1),
        ("x = 0 m\n0.5\n1\n", 1),
        ("pts = 0 0.1 ...\n0.4 1\n", 1),
        ("faces: 3\n10\n11\n12\n", 1),
        ("0 0.5\n1 1.5\n", 1),
        ("x,y\n0,0.1\n0.5,0.6\n", 1),
        ("i,x\n0,0.5\n1,\n2,2.5\n", 1),
        ("i,x\n0,\n1,1.5\n2,2.5\n", 1),
        ("i,x\n0,\n1,\n2,\n", 1),
        ('x\n""\n0.5\n1\n', 2),
        ("i,x\n0,0.5\n2,2.5\n", 1),
        ("i;x\n0;0,5\n1;1,5\n", 2),
        ("[0. 0.1 ... 0.9 1.]\n", 1),
    ],
)
def test_the_rest_is_refused_with_its_line(product, text, line):
    assert_one_error(attempt(product, text), 2, f"faces.txt:{line}:")


def savetxt(values, **how):
    text = io.StringIO()
    np.savetxt(text, values, **how)
    return text.getvalue()


def rows(faces, separator, first=0):
    return "".join(f"{first + k}{separator}{face}\n" for k, face in enumerate(faces))


# Whether each must be read, and how it is written.
WRITERS = [
    (True, savetxt),
    (True, lambda f: savetxt([f], delimiter=",", header="faces")),
    (True, lambda f: str(np.array(f))),
    (True, lambda f: f"x = {np.array(f)!r}"),
    (True, lambda f: f"faces = {f}"),
    (True, lambda f: f"x = {tuple(f)}"),
    (True, lambda f: json.dumps({"faces": f}, indent=1)),
    (True, lambda f: "x = [" + ";\n".join(map(str, f)) + "];"),
    (True, lambda f: ",x\n" + rows(f, ",")),
    (True, lambda f: ",0\n" + rows(f, ",")),
    (True, lambda f: '"i";"x (m)"\r\n' + rows(f, ";", 1).replace("\n", "\r\n")),
    (True, lambda f: "Node\tPosition\n" + rows(f, "\t", 1)),
    (True, lambda f: "x,,\n" + "".join(f"{face},,\n" for face in f)),
    (True, lambda f: "\ufeff" + savetxt(f, fmt="%.4f").replace("-", "\u2212")),
    (False, lambda f: rows(f, "  ")),
    (False, lambda f: savetxt(np.c_[np.arange(len(f)), f], header="i x")),
    (False, lambda f: "x\n" + "\n".join(map(str, f)).replace(".", ",")),
    (False, lambda f: "i;x\n" + rows(f, ";").replace(".", ",")),
    (False, lambda f: f"cells = {len(f) - 1}\n" + savetxt(f)),
    (False, lambda f: "x,dx\n" + "".join(f"{face},{face + 1e-5}\n" for face in f)),
    (False, lambda f: "left " + "\n".join(map(str, f))),
    (False, lambda f: "\n".join(f"{face:,.4f}" for face in f)),
    (False, lambda f: "," + ",".join(map(str, range(len(f)))) + "\n0," + ",".join(map(str, f))),
    (False, lambda f: "\n".join(f"({-face})" if face < 0 else str(face) for face in f)),
]


@pytest.mark.parametrize("kind", range(len(WRITERS)))
def test_random_lists_give_their_own_faces_or_a_refusal(product, kind):
    is_plain, write = WRITERS[kind]
    dice = random.Random(kind)
    for _ in range(8):
        start = dice.choice([0, 0.5, -3.25, 1.5, 70, 1200.5])
        width = dice.choice([0.01, 1, 1, 900])
        steps = [
            width * dice.choice([1, dice.uniform(0.5, 1.5)])
            for _ in range(dice.choice([1, 2, 5, 30]))
        ]
        faces = np.round(start + np.cumsum([0, *steps]), 4).tolist()
        process = attempt(product, write(faces))
        if is_plain or process.returncode == 0:
            assert faces_in(process) == faces, write(faces)
        else:
            assert process.returncode == 2 and re.search(r"faces\.txt:\d+:", process.stderr)
