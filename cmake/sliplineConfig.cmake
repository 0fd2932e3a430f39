include(CMakeFindDependencyMacro)

set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)
find_dependency(xsimd)
# Debian's xsimd target asks for xtl, which only its complex numbers use, without finding it.
set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")

include(${CMAKE_CURRENT_LIST_DIR}/sliplineTargets.cmake)
