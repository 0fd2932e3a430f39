"""The lid-driven cavity at Re = 1000 in OpenFOAM, with central differences."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .harness import Array

DEBIANS_FOLDER = "/usr/share/openfoam"

MESH = """
vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
blocks (hex (0 1 2 3 4 5 6 7) (CELLS CELLS 1) simpleGrading (GRADING GRADING 1));
boundary (
  lid { type wall; faces ((3 7 6 2)); }
  walls { type wall; faces ((0 4 7 3) (2 6 5 1) (1 5 4 0)); }
  ends { type empty; faces ((0 3 2 1) (4 5 6 7)); }
);
"""
SCHEMES = """
ddtSchemes { default STEPPING; }
gradSchemes { default Gauss linear; }
divSchemes { default Gauss linear; }
laplacianSchemes { default Gauss linear orthogonal; }
interpolationSchemes { default linear; }
snGradSchemes { default orthogonal; }
"""
SOLUTION = """
solvers {
  "p.*" { solver GAMG; smoother GaussSeidel; tolerance 1e-9; relTol 0.1; }
  U { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-9; relTol 0.1; }
}
PISO { nCorrectors 2; pRefCell 0; pRefValue 0; }
SIMPLE { consistent yes; pRefCell 0; pRefValue 0; }
relaxationFactors { equations { U RELAXATION; } }
"""
VELOCITY = """
dimensions [0 1 -1 0 0 0 0];
internalField uniform (0 0 0);
boundaryField {
  lid { type fixedValue; value uniform (1 0 0); } walls { type noSlip; } ends { type empty; }
}
"""
PRESSURE = """
dimensions [0 2 -2 0 0 0 0];
internalField uniform 0;
boundaryField { "(lid|walls)" { type zeroGradient; } ends { type empty; } }
"""


def is_installed() -> bool:
    return shutil.which("icoFoam") is not None


def vectors(path: Path) -> Array:
    """The first list of vectors in a file."""
    text = path.read_text()
    found = re.search(r"^(\d+)\n\(\n", text, re.MULTILINE)
    assert found is not None, path
    lines = text[found.end() :].splitlines()[: int(found[1])]
    return np.array([line.strip("()").split() for line in lines], dtype=float)


@dataclass
class Cavity:
    """icoFoam takes `steps` of `step`. simpleFoam iterates as often, with `step` as relaxation."""

    folder: Path
    solver: str
    cells: int
    widening: float  # of the cells, from a wall to the middle
    step: float
    steps: int

    def _call(self, program: str) -> None:
        environment = {"WM_PROJECT_DIR": DEBIANS_FOLDER, **os.environ, "PWD": str(self.folder)}
        subprocess.run([program], cwd=self.folder, env=environment, capture_output=True, check=True)

    def prepare(self) -> None:
        is_steady = self.solver == "simpleFoam"
        step = 1 if is_steady else self.step
        grading = f"((0.5 0.5 {self.widening}) (0.5 0.5 {1 / self.widening}))"
        files = {
            "system/blockMeshDict": MESH.replace("CELLS", str(self.cells)).replace(
                "GRADING", grading
            ),
            "system/fvSchemes": SCHEMES.replace(
                "STEPPING", "steadyState" if is_steady else "Euler"
            ),
            "system/fvSolution": SOLUTION.replace("RELAXATION", str(self.step if is_steady else 1)),
            "system/controlDict": f"startFrom startTime; startTime 0; deltaT {step}; "
            f"endTime {step * self.steps}; writeControl timeStep; writeInterval {self.steps};",
            "constant/transportProperties": "transportModel Newtonian; nu 0.001;",
            "constant/turbulenceProperties": "simulationType laminar;",
            "0/U": VELOCITY,
            "0/p": PRESSURE,
        }
        shutil.rmtree(self.folder, ignore_errors=True)
        for name, text in files.items():
            kind = {"0/U": "volVectorField", "0/p": "volScalarField"}.get(name, "dictionary")
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
            path.write_text(f"{header}\n{text}\n")
        self._call("blockMesh")

    def run(self) -> None:
        self._call(self.solver)

    def result(self) -> tuple[Array, list[Array]]:
        """The cell centres along either axis, and u and v."""
        faces = vectors(self.folder / "constant/polyMesh/points")[: self.cells + 1, 0]
        last = max(self.folder.glob("[0-9]*"), key=lambda path: float(path.name))
        velocity = vectors(last / "U").reshape(self.cells, self.cells, 3)
        return (faces[1:] + faces[:-1]) / 2, [velocity[..., 0], velocity[..., 1]]
