# The folders are fixed, since the library finds its files from its own place in <prefix>/lib.
install(TARGETS slipline RUNTIME DESTINATION bin)
install(TARGETS slipline_core slipline_flags EXPORT slipline LIBRARY DESTINATION lib
        INCLUDES DESTINATION include)
install(DIRECTORY include/slipline DESTINATION include)
install(DIRECTORY cases catalyst examples DESTINATION share/slipline PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/slipline)
install(FILES README.md CONTRIBUTING.md CITATION.cff LICENSE DESTINATION share/doc/slipline)
if(SLIPLINE_PYTHON AND SLIPLINE_PYTHON_EXECUTABLE)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/slipline-plot ${PROJECT_BINARY_DIR}/bin/slipline-scale
          DESTINATION bin)
  install(DIRECTORY python/slipline DESTINATION share/slipline/python PATTERN __pycache__ EXCLUDE)
  # Where Debian's Python looks. Only the .deb asks for this component.
  file(CREATE_LINK ../../../share/slipline/python/slipline ${PROJECT_BINARY_DIR}/python/slipline
       SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/python/slipline DESTINATION lib/python3/dist-packages
          COMPONENT debian EXCLUDE_FROM_ALL)
endif()

include(CMakePackageConfigHelpers)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/sliplineConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(EXPORT slipline FILE sliplineTargets.cmake NAMESPACE slipline::
        DESTINATION lib/cmake/slipline)
install(FILES cmake/sliplineConfig.cmake ${PROJECT_BINARY_DIR}/sliplineConfigVersion.cmake
        DESTINATION lib/cmake/slipline)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};slipline;ALL;/"
                                   "${PROJECT_BINARY_DIR};slipline;debian;/")
  set(CPACK_PACKAGE_CONTACT "The Slipline project")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "MPI-parallel solver for 2D flow (needs ${SLIPLINE_ARCH})")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "openmpi-bin, python3, python3-h5py, python3-matplotlib, python3-numpy, python3-pil")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-xarray")
  if(TARGET slipline_catalyst)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-paraview")
  endif()
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-serial, xvfb, xauth, libgl1-mesa-dri")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libopenmpi-dev, libxsimd-dev, ffmpeg, python3-mpi4py")
  include(CPack)
endif()
