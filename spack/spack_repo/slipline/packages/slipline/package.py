"""The recipe for Spack 1.0 and later. UNTESTED: Spack has never concretised or built it."""

from pathlib import Path

from spack.package import EnvironmentModifications, depends_on, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Slipline(CMakePackage):  # type: ignore[misc]
    """An MPI-parallel solver for 2D compressible and incompressible flow on rectilinear grids."""

    git = Path(__file__).resolve().parents[5].as_uri()  # the clone that holds this recipe

    version("main", branch="main")

    variant("fftw", default=True, description="Fast transforms in the Poisson solver (GPL)")
    variant("python", default=True, description="The Python package, and its two tools")
    variant("catalyst", default=False, description="In-situ scripts, through libcatalyst")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("pkgconfig", type="build")

    depends_on("mpi")
    depends_on("petsc@3.18: +mpi +double ~complex")
    depends_on("hdf5@1.10.7: +mpi")
    depends_on("lapack")
    depends_on("iconv")
    depends_on("cli11@2:")
    depends_on("fmt@9:")
    depends_on("nlohmann-json@3.9:")
    depends_on("tomlplusplus@3:")
    depends_on("xsimd@8:")

    # Not fftw-api: MKL and its like have no fftw3.pc, and the build would go on without them.
    depends_on("fftw@3: precision=double", when="+fftw")
    depends_on("libcatalyst +mpi", when="+catalyst")
    depends_on("python@3.11:", type=("build", "run"), when="+python")
    depends_on("py-h5py@3.5:", type=("build", "run"), when="+python")
    depends_on("py-matplotlib", type=("build", "run"), when="+python")
    depends_on("py-numpy", type=("build", "run"), when="+python")
    depends_on("py-pillow", type=("build", "run"), when="+python")
    depends_on("py-pybind11@2.10:", type="build", when="+python")
    depends_on("py-xarray", type="run", when="+python")

    def cmake_args(self) -> list[str]:
        arguments = [
            self.define("SLIPLINE_ARCH", ""),  # Spack's compiler wrapper adds its target's flags
            self.define("PETSC_DIR", self.spec["petsc"].prefix),
            self.define("PETSC_ARCH", ""),
            self.define_from_variant("SLIPLINE_FFTW", "fftw"),
            self.define_from_variant("SLIPLINE_PYTHON", "python"),
            self.define_from_variant("SLIPLINE_CATALYST", "catalyst"),
        ]
        if self.spec.satisfies("+python"):
            arguments.append(self.define("Python3_EXECUTABLE", self.spec["python"].command.path))
        return arguments

    def setup_run_environment(self, env: EnvironmentModifications) -> None:
        if self.spec.satisfies("+python"):
            env.prepend_path("PYTHONPATH", self.prefix.share.slipline.python)
