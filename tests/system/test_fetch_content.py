"""A project that builds Slipline as a part of itself. CI runs this, and tools/test does not."""

import pytest

from harness import SOURCE, Product, assert_one_error
from test_install import DAM_BREAK, SMALL, build, shell


def test_fetch_content_with_no_optional_part(tmp_path):
    """It builds the last commit, with no optimisation, which takes least time."""
    if not (SOURCE / ".git").exists():
        pytest.skip("not a git clone")
    commit = shell("git", "-C", SOURCE, "rev-parse", "HEAD").strip()
    folder = build(
        DAM_BREAK.parent,
        tmp_path / "build",
        f"-DSLIPLINE_GIT={SOURCE.as_uri()}",
        f"-DSLIPLINE_GIT_TAG={commit}",
        "-DCMAKE_BUILD_TYPE=None",
        *(f"-DSLIPLINE_{part}=OFF" for part in ("CATALYST", "FFTW", "PYTHON")),
    )
    bare = Product(tmp_path, folder / "shallow_water")
    assert bare.run(DAM_BREAK, ranks=2).error("h") < 0.005
    for case in ("double_mach", "shear_layer"):
        ours, full = (
            program.run(case, SMALL, ranks=2, flags=["--overwrite"], out=case).last
            for program in (bare, Product(tmp_path))
        )
        assert ours["u"] == pytest.approx(full["u"], abs=1e-11)
    refused = bare.attempt("double_mach", ["catalyst.scripts=['extract']"])
    assert_one_error(refused.process, 2, "Catalyst")
