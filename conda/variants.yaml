# tools/try-conda names one MPI at a time.
mpi: [mpich, openmpi]
python: ["3.14"]
c_compiler_version: ["15"]
cxx_compiler_version: ["15"]
