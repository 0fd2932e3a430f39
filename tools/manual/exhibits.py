"""What the gallery draws of each shipped case."""

from dataclasses import dataclass

GROUPS: dict[str, dict[str, str]] = {
    "Shocks and blasts": {
        "double_mach": "--field rho --zoom 0,3",
        "shock_bubble": "--field rho",
        "shock_bubble_tracer": "--field tracer --zoom 0.8,1.6 --contours 0",
        "implosion": "--field rho",
        "jet": "--field rho --range 0,6 --contours 0",
        "sedov": "--field rho --contours 0",
        "sedov_spherical": "--field p --contours 0",
    },
    "Bodies in a gas": {
        "schardin": "--field schlieren",
        "forward_step": "--field rho",
        "double_mach_wedge": "--field rho",
        "supersonic_cylinder": "--field rho",
        "supersonic_aerofoil": "--field p",
        "nozzle": "--field mach --contours 0",
        "supersonic_vortex": "--field rho --contours 12",
    },
    "Bodies that move": {
        "flapping_aerofoil": "--field vorticity --range=-10,10 --zoom=-1,6,-1.5,1.5 --contours 0",
        "cylinder_on_a_spring": "--field vorticity --range=-3,3 --zoom=-2,14,-3,3 --contours 0",
        "lifted_cylinder": "--field rho",
    },
    "Several materials": {
        "helium_bubble": "--field schlieren --zoom 0,0.12",
        "water_column": "--field mach --contours 0",
        "water_air": "--field u --exact",
    },
    "Instabilities and gravity": {
        "kelvin_helmholtz": "--field rho --contours 0",
        "kelvin_helmholtz_dye": "--field c --contours 0",
        "rayleigh_taylor": "--field rho --contours 0",
        "rayleigh_taylor_atmosphere": "--field heavy --contours 0",
        "rising_bubble": "--field excess --contours 10",
        "atmosphere": "--field rho",
    },
    "Viscous gases": {
        "viscous_shock_tube": "--field rho --zoom 0.4,1,0,0.3",
        "viscous_shock": "--field rho --exact",
        "couette": "--field rho --cut x=0.5 --exact",
        "sutherland": "--field rho --cut y=1 --exact",
    },
    "Smooth flows of a gas": {
        "isentropic_vortex": "--field rho --contours 12",
        "gresho": "--field mach --contours 0",
        "smooth_euler": "--field rho",
    },
    "Shock tubes": {
        "sod": "--field rho --exact",
        "lax": "--field rho --exact",
        "shu_osher": "--field rho",
        "blast_waves": "--field rho",
        "detonation": "--field p --zoom=-10,2",
    },
    "Incompressible channels and cavities": {
        "vortex_street": "--field vorticity --range=-40,40 --contours 0",
        "backward_step": "--field u --zoom 0,12 --streamlines",
        "lid_driven_cavity": "--field u --streamlines",
        "lid_driven_cavity_1000": "--field vorticity --range=-5,5 --streamlines",
        "kovasznay": "--field u --zoom=-0.5,1.5 --streamlines",
    },
    "Incompressible flow round an axis": {
        "sphere": "--field u --zoom=-1.5,3,0,1.5 --streamlines",
        "vortex_breakdown": "--field w --streamlines",
        "taylor_vortices": "--field w --streamlines",
        "pipe": "--field u --cut x=0.25 --exact",
    },
    "Incompressible vortices": {
        "shear_layer": "--field vorticity --contours 16",
        "shear_layer_stretched": "--field vorticity --contours 16",
        "shear_layer_vorticity": "--field vorticity --contours 16",
        "taylor_green": "--field vorticity --contours 16",
    },
    "Convection": {
        "rayleigh_benard": "--field T --streamlines",
        "heated_cavity": "--field T --contours 20",
    },
    "Shallow water": {
        "flood": "--field h --contours 0",
        "dam_break": "--field h",
        "thacker": "--field h --contours 0",
    },
    "Laws in the case file": {
        "orszag_tang": "--field rho --contours 0",
        "sound_in_layers": "--field p",
        "buckley_leverett": "--field s",
        "traffic": "--field cars",
    },
    "Scalar laws": {
        "slotted_cylinder": "--field u --contours 0",
        "three_shapes": "--field u --exact",
        "square_wave": "--field u --exact",
        "burgers": "--field u",
    },
}
"""By subject, each case with its options for slipline-plot."""

OPTIONS = {name: options for group in GROUPS.values() for name, options in group.items()}


@dataclass(frozen=True)
class Tile:
    """A part of the strip. It shows x from `left` on, as far as its width in pixels reaches."""

    width: int
    left: float
    y: tuple[float, float]
    field: str
    colours: str
    limits: tuple[float, float]
    contours: int = 0


STRIP = {
    "double_mach": Tile(340, 1.95, (0.005, 0.75), "rho", "inferno", (0, 17), contours=30),
    "kelvin_helmholtz": Tile(260, 0.01, (0.01, 0.99), "rho", "viridis", (0.9, 2.1)),
    "schardin": Tile(280, -0.5, (-1.65, 1.65), "schlieren", "bone_r", (0, 4)),
    "shear_layer": Tile(260, 0.03, (0.03, 6.25), "vorticity", "Spectral_r", (-5, 5)),
    "vortex_street": Tile(444, 0.12, (0.005, 0.405), "vorticity", "RdBu_r", (-50, 50)),
}
