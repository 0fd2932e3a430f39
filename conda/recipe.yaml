# The recipe for rattler-build. It builds the checkout that holds it, once for each MPI of
# variants.yaml. tools/try-conda shows the commands.
package:
  name: slipline
  version: 0.3.0

source:
  path: ..

build:
  number: 0
  string: mpi_${{ mpi }}_py${{ python | version_to_buildstring }}h${{ hash }}_0
  script: build.sh
  dynamic_linking:
    # The order matters: the library for AVX-512 lies under the first.
    rpaths: [lib/slipline, lib]

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - cmake
    - ninja
    - pkg-config
  host:
    - ${{ mpi }}
    - hdf5 * mpi_${{ mpi }}_*
    - petsc * real_*
    - fftw
    - libblas
    - liblapack
    - cli11
    - fmt
    - nlohmann_json
    - tomlplusplus
    - xsimd
    - python
    - pybind11
    # CMake installs the Python package only for an interpreter that can import these.
    - h5py
    - matplotlib-base
    - numpy
  run:
    - hdf5 * mpi_${{ mpi }}_*
    - python
    - h5py
    - matplotlib-base
    - numpy
    - pillow
    - xarray
    # A user's C++ program must be compiled with the xsimd of the library.
    - ${{ pin_compatible("xsimd", upper_bound="x.x") }}
  ignore_run_exports:
    by_name: [numpy]

tests:
  - script:
      - slipline check sod
      - python -c "import slipline; slipline.Simulation('sod').run()"

about:
  summary: An MPI-parallel solver for 2D compressible and incompressible flow
  # Slipline's own licence, and that of FFTW, to which the package is linked.
  license: BSD-3-Clause AND GPL-2.0-or-later
  license_file: LICENSE
