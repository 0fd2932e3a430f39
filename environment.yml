# What building, running and testing Slipline needs, from conda-forge. `tools/setup` installs it in
# .conda-env where it cannot use apt. For Open MPI, write openmpi for mpich in both places.
name: slipline
channels:
  - conda-forge
  - nodefaults
dependencies:
  - ccache
  - cmake
  - cxx-compiler
  - git
  - make
  - ninja
  - pkg-config

  - mpich
  - hdf5=*=mpi_mpich_*
  - petsc=*=real_*
  - fftw
  - cli11
  - fmt
  - nlohmann_json
  - tomlplusplus
  - xsimd

  - python>=3.14
  - h5py
  - matplotlib-base
  - numpy
  - pillow
  - pybind11
  - xarray

  # For the tests
  - benchmark
  - ffmpeg
  - gtest
  - mpi4py
  - pytest
  - rapidcheck
  - scipy
  - sympy
  - strace
