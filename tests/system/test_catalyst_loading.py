"""Finding ParaView, in the build and in a run. What needs libcatalyst is in libcatalyst.py."""

import os
import re
import subprocess
import sys

import pytest

from harness import SOURCE, assert_one_error, messages
from insitu import IS_LINKED, PATHS, scripts


def library_of_the_other_mpi(product):
    ours_is_open = "Open MPI" in product.call("--version").stdout
    listing = subprocess.run(["/sbin/ldconfig", "-p"], capture_output=True, text=True).stdout
    name = r"libmpich\.so\.12" if ours_is_open else r"libmpi\.so\.40"
    if (found := re.search(rf"=> (\S*/{name})$", listing, re.MULTILINE)) is None:
        pytest.skip("only one MPI is installed")
    return found[1]


def attempt_with(product, folder):
    earlier = product.run("sod", out="out")
    environment = {PATHS: f"/nowhere:{folder}"}
    run = product.attempt(
        "sod", scripts("extract"), ["--overwrite"], "out", ranks=2, env=environment
    )
    assert len(earlier.snapshots) == 2
    return run.process


def test_an_implementation_with_the_other_mpi_is_refused_before_it_starts(product):
    """The MPI library itself stands where a ParaView that is linked to it would."""
    (product.folder / "libcatalyst-paraview.so").symlink_to(library_of_the_other_mpi(product))
    process = attempt_with(product, product.folder)
    assert_one_error(process, 2, "libcatalyst-paraview.so was built with", "MPICH", "Open MPI")


def test_without_the_implementation_the_builds_own_paraview_serves_if_there_is_one(product):
    run = product.attempt("sod", scripts("extract", every=1000), env={PATHS: str(product.folder)})
    if IS_LINKED and "SLIPLINE_LIBCATALYST" not in os.environ:
        (notice,) = messages(run.process)
        assert "not found" in notice and len(list(run.folder.glob("catalyst/*.pvtr"))) == 2
    else:
        assert_one_error(run.process, 2, "'paraview'", "not found", PATHS)


def test_an_implementation_that_does_not_load_is_refused_with_the_loaders_reason(product):
    (product.folder / "libcatalyst-paraview.so").write_text("half a download")
    assert_one_error(attempt_with(product, product.folder), 2, "'paraview'", "too short")


@pytest.mark.parametrize(
    "vtk, libraries",
    [
        ("paraview-6.1", ["PVClientKit-pv6.1"]),
        ("vtk-9.6", ["PVPythonCatalyst-pv6.1", "PVCatalyst-pv6.1"]),
    ],
    ids=["kits", "external VTK"],
)
def test_cmake_finds_the_files_of_each_layout_of_paraview(tmp_path, vtk, libraries):
    """The files are empty, since they are only looked for. An older ParaView lies among them."""
    python = "{}.{}".format(*sys.version_info)
    suffix = vtk.replace("paraview-", "pv").removeprefix("vtk-")
    others = [f"WrappingPythonCore{python}-{suffix}", "PVCatalyst-pv5.9", "PVPythonCatalyst-pv5.9"]
    for name in (
        *(f"include/paraview-{version}/vtkCPPythonScriptV2Helper.h" for version in (5.9, 6.1)),
        f"include/{vtk}/vtkPythonInterpreter.h",
        *(f"lib64/libvtk{name}.so" for name in libraries + others),
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.21)\nproject(trial C)\n"
        f"include({SOURCE}/cmake/ParaView.cmake)\nfind_paraview()\n"
        'file(WRITE found "${PARAVIEW_INCLUDE_DIRS};${PARAVIEW_LIBRARIES}")\n'
    )
    options = [f"-DParaView_ROOT={tmp_path}", f"-DPython3_EXECUTABLE={sys.executable}"]
    subprocess.run(["cmake", "-S", tmp_path, "-B", tmp_path / "build", *options], check=True)
    found = (tmp_path / "found").read_text().replace(f"{tmp_path}/", "").split(";")
    assert {entry.rstrip("/") for entry in found} == {
        "include/paraview-6.1",
        f"include/{vtk}",
        *(f"lib64/libvtk{name}.so" for name in libraries),
        "Python3::Python",
    }
