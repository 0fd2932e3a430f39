"""The double shear layer by a pseudo-spectral method: RK4, with two-thirds dealiasing."""

import numpy as np


class ShearLayer:
    def __init__(self, time, n=256, steps=250, viscosity=0):
        self.viscosity = viscosity
        self.kx = np.fft.rfftfreq(n, 1 / n)[None, :]
        self.ky = np.fft.fftfreq(n, 1 / n)[:, None]
        self.n = n
        self.k2 = self.kx**2 + self.ky**2
        self.k2[0, 0] = np.inf
        self.kept = (abs(self.kx) < n / 3) & (abs(self.ky) < n / 3)
        x, y = np.meshgrid(*[2 * np.pi * np.arange(n) / n] * 2)
        u = np.tanh(np.where(y <= np.pi, y - np.pi / 2, 3 * np.pi / 2 - y) / (np.pi / 15))
        w = 1j * (self.kx * np.fft.rfft2(0.05 * np.sin(x)) - self.ky * np.fft.rfft2(u)) * self.kept
        dt = time / steps
        for _ in range(steps):
            a = self.rate(w)
            b = self.rate(w + dt / 2 * a)
            c = self.rate(w + dt / 2 * b)
            w = w + dt / 6 * (a + 2 * b + 2 * c + self.rate(w + dt * c))
        self.w = w

    def velocity_modes(self, w):
        return 1j * self.ky * w / self.k2, -1j * self.kx * w / self.k2

    def rate(self, w):
        u, v = map(np.fft.irfft2, self.velocity_modes(w))
        vorticity = np.fft.irfft2(w)
        carried = self.kx * np.fft.rfft2(u * vorticity) + self.ky * np.fft.rfft2(v * vorticity)
        return -1j * self.kept * carried - self.viscosity * (self.kx**2 + self.ky**2) * w

    def velocity(self, x, y):
        """u and v on the grid of points x by y."""
        along_x = np.exp(1j * np.outer(self.kx, x)) * np.where(self.kx.T == 0, 1, 2)
        along_y = np.exp(1j * np.outer(y, self.ky))
        return [
            (along_y @ modes @ along_x).real / self.n**2 for modes in self.velocity_modes(self.w)
        ]
