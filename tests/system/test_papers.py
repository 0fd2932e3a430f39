"""Small versions of the papers' experiments, through the code of tools/verify."""

import numpy as np
import pytest

from harness import SOURCE, long_but
from verification import lu_tadmor, published, zeng
from verification.__main__ import CHAPTERS


# His test (c) is left out: ours is first order, and docs/verification.md says why.
COLUMNS = {
    (test, r): (scheme, column) for test, scheme, r, column in zeng.VORTEX_COLUMNS if test != "c"
}


@pytest.mark.parametrize("limiter", long_but(published.VORTEX, "van_albada_clipped"))
@pytest.mark.parametrize("key", long_but(COLUMNS, ("a", 0.2), ("b", 0.2)), ids=str)
def test_zengs_vortex_tables(lab, limiter, key):
    (test, r), (scheme, column) = key, COLUMNS[key]
    study = zeng.vortex_study(lab, scheme, limiter, r)
    for name, rows in published.VORTEX[limiter].items():
        ratio = study[f"{name}_L1"] / np.array(rows)[:3, column]
        assert np.all(ratio < 1.1), name
        if test == "a":  # as poor as his, too
            assert np.all(ratio > 0.75), name


@pytest.mark.parametrize("limiter", ["van_leer", "van_albada_clipped"])
@pytest.mark.long
def test_only_enhanced_slopes_stay_second_order(lab, limiter):
    def rate(scheme):
        return zeng.rates(zeng.smooth_study(lab, scheme, limiter, 0.3)["rho"]).mean()

    assert rate(zeng.CONVENTIONAL) < 1.3 and rate(zeng.ENHANCED) > 1.9


def test_zengs_counter_example(lab):
    consistent, enhanced = (
        lab.run("square_wave", [f"scheme.slopes={slopes}"])["u"]
        for slopes in ("consistent", "enhanced")
    )
    assert consistent.min() < -0.01 and consistent.max() > 100.01
    assert enhanced.min() > -1e-12 and enhanced.max() < 100 + 1e-12


@pytest.mark.parametrize("scheme", lu_tadmor.SCHEMES)
def test_van_albada_beats_minmod(lab, scheme):
    shapes = lu_tadmor.four_ways(lab, "three_shapes")[scheme]
    for x in (0.5, 4.68):
        assert lu_tadmor.peak(shapes["minmod"], x) < lu_tadmor.peak(shapes["van_albada"], x) < 1
    reference = lab.run("shu_osher", ["grid.x.cells=3000"])
    minmod, van_albada = (
        lu_tadmor.distance(run, reference, "rho")
        for run in lu_tadmor.four_ways(lab, "shu_osher")[scheme].values()
    )
    assert van_albada < minmod


@pytest.mark.long
def test_every_section_and_figure_of_the_manual_page_is_written(lab):
    chapters = CHAPTERS.values()
    text = "\n".join(section for chapter in chapters for section in chapter.sections(lab))
    for line in (SOURCE / "docs/verification.md").read_text().splitlines():
        if line.startswith(("## ", "![")):
            assert line in text
        if line.startswith("!["):
            assert (lab.output / line[line.rindex("(") + 1 : -1]).stat().st_size > 10_000
