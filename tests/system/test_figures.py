"""Figures for a paper, expressions of a snapshot's fields, and files that change under a reader."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

import slipline
from harness import cells


def uniform(product, rho):
    sets = [*cells(8, 4), "time.end=0", f"initial.rho={rho}"]
    return product.run("double_mach", sets, flags=["--overwrite"], out="out").folder


def test_a_file_that_was_replaced_is_not_read(product):
    folder = uniform(product, 2)
    snapshot, data = slipline.load(folder), slipline.open_dataset(folder)
    uniform(product, 3)
    for read in (lambda: snapshot["rho"], lambda: snapshot.surfaces, lambda: data.rho.values):
        with pytest.raises(slipline.InputError, match="overwritten"):
            read()
    assert slipline.load(folder)["rho"] == pytest.approx(3)
    shutil.rmtree(folder)
    with pytest.raises(slipline.InputError, match="removed"):
        snapshot["rho"]


def test_a_snapshot_survives_a_change_of_directory_a_touch_and_a_copy(product, monkeypatch):
    file = uniform(product, 2) / "snapshot_00000.h5"
    monkeypatch.chdir(product.folder)
    loaded, data = slipline.load("out"), slipline.open_dataset("out")
    made = slipline.Snapshot(loaded.path, 0, 0, loaded.x, loaded.y, loaded.names, loaded.case_text)
    monkeypatch.chdir("out")
    os.utime(file, (1, 1))
    assert loaded["rho"] == pytest.approx(2)
    os.replace(shutil.copy(file, "copy"), file)
    assert np.allclose([loaded["rho"], made["rho"], data.rho[0]], 2)
    assert loaded.path == Path("out/snapshot_00000.h5")
