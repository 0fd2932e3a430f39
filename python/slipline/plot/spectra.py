"""Spectra: of a column of the history, and of the kinetic energy in a periodic box."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from ..snapshot import Array, Snapshot
from ..table import column_names, read_table
from .fields import add_legend, plain
from .resolution import outline

PADDING = 8
"""Zeros lengthen a signal this many times, so that a peak lies close to a frequency of the FFT."""


def amplitudes(time: Array, values: Array) -> tuple[Array, Array]:
    """Frequencies, and the amplitude of a sine of each. Steps differ in length, so the signal is
    first sampled evenly. It loses its linear trend, and gets Hann's window."""
    even = np.linspace(time[0], time[-1], min(len(time), 1 << 20))
    signal = np.interp(even, time, values - values[0])
    signal -= np.polyval(np.polyfit(even - even[0], signal, 1), even - even[0])
    window = np.hanning(len(even))
    count = PADDING * len(even)
    spectrum = 2 * np.abs(np.fft.rfft(signal * window, count)) / window.sum()
    return np.fft.rfftfreq(count, even[1] - even[0])[1:], spectrum[1:]


def peak(frequencies: Array, spectrum: Array) -> float:
    """By a parabola through the highest value and its neighbours."""
    k = int(np.argmax(spectrum))
    if not 0 < k < len(spectrum) - 1:
        return float(frequencies[k])
    before, at, after = spectrum[k - 1 : k + 2]
    return float(
        frequencies[k] + frequencies[0] * 0.5 * (before - after) / (before - 2 * at + after)
    )


def read_signal(folder: Path, column: str, span: Sequence[float]) -> tuple[Array, Array]:
    known = column_names(folder / "history.csv")
    if column not in known or "time" not in known:
        raise InputError(f"history.csv has no column '{column}' (it has: {', '.join(known)})")
    table = read_table(folder / "history.csv", ["time", column])
    time, values = table["time"], table[column]
    kept = np.isfinite(values)
    if span:
        kept &= (time >= span[0]) & (time <= span[1])
    if kept.sum() < 8:
        raise InputError(f"a spectrum needs 8 rows of '{column}', and {folder} has {kept.sum()}")
    if np.ptp(values[kept]) <= 1e-14 * np.abs(values[kept]).max():
        raise InputError(f"'{column}' is constant in {folder}, so it has no spectrum")
    return time[kept], values[kept]


def draw_history_spectrum(
    folders: Sequence[Path], column: str, span: Sequence[float], labels: Sequence[str] = ()
) -> Figure:
    """Of the rows whose time is in `span`, or of all. It prints each peak."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    panel = figure.subplots()
    for folder, name in zip(folders, labels or [""] * len(folders)):
        time, values = read_signal(folder, column, span)
        frequencies, spectrum = amplitudes(time, values)
        found = peak(frequencies, spectrum)
        doubt = "; the history spans under two periods" if found * np.ptp(time) < 2 else ""
        print(f"{folder}: peak frequency of {column}: {found:.6g}{doubt}")
        label = f"{name}: peak at {found:.5g}" if name else f"peak at {found:.5g}"
        low = 20_000  # these are drawn as they are, since the axis spreads them out
        rest = outline(frequencies[low:], spectrum[low:]) if len(spectrum) > low else ([], [])
        panel.loglog(np.r_[frequencies[:low], rest[0]], np.r_[spectrum[:low], rest[1]], label=label)
    panel.set(xlabel="frequency", ylabel=plain(f"amplitude of {column}"))
    panel.set_ylim(bottom=max(panel.get_ylim()[0], 1e-9 * panel.get_ylim()[1]))
    add_legend(panel)
    return figure


def energy_spectrum(run: Snapshot) -> tuple[Array, Array]:
    """Wavenumbers k, and E(k) in shells that are 2 pi over the box's longer side wide. Its integral
    is the mean of rho |u|^2 / 2, less that of the mean flow."""
    sides = run.case.get("boundary", {})
    for name in ("left", "right") if run.is_1d else ("left", "right", "bottom", "top"):
        side = sides.get(name, sides.get("all", "periodic"))
        side = side[0] if isinstance(side, list) else side
        if (side["type"] if isinstance(side, dict) else side).lower() != "periodic":
            raise InputError(
                f"a spectrum of kinetic energy needs a periodic box, and boundary.{name} of "
                f"{run.path} is not; --spectrum COLUMN takes a column of the history"
            )
    if any(np.ptp(np.diff(faces)) > 1e-6 * np.diff(faces).min() for faces in (run.x, run.y)):
        raise InputError(
            f"a spectrum of kinetic energy needs a uniform grid, and {run.path} has none"
        )
    is_gas = run.case["equations"]["system"] in ("euler", "isothermal")
    weight: Array = np.sqrt(run["rho"]) if is_gas else np.ones(1)
    modes = np.fft.fft2([weight * run["u"], weight * run["v"]], norm="forward")
    energy = 0.5 * np.sum(np.abs(modes) ** 2, axis=0)
    kx, ky = (2 * np.pi * np.fft.fftfreq(len(f) - 1, f[1] - f[0]) for f in (run.x, run.y))
    width = 2 * np.pi / (np.ptp(run.x) if run.is_1d else max(np.ptp(run.x), np.ptp(run.y)))
    shells = np.rint(np.hypot(kx, ky[:, None]) / width).astype(int)
    sums = np.bincount(shells.ravel(), np.ravel(energy))
    return width * np.arange(1, len(sums)), sums[1:] / width


def draw_energy_spectrum(runs: Sequence[Snapshot], labels: Sequence[str]) -> Figure:
    figure = Figure(figsize=(7, 5), layout="constrained")
    panel = figure.subplots()
    for run, label in zip(runs, labels):
        wavenumbers, energy = energy_spectrum(run)
        if not np.any(energy > 0):
            raise InputError(f"the flow in {run.path} is uniform, so it has no spectrum")
        floor = 1e-20 * energy.max()
        panel.loglog(wavenumbers, np.maximum(energy, floor), ".-", markersize=3, label=label)
    panel.set(xlabel="wavenumber k", ylabel="E(k)")
    panel.set_title(plain(f"{runs[0].title}, t = {runs[0].time:.6g}"))
    if len(runs) > 1:
        add_legend(panel)
    return figure
