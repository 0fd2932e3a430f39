#include <gtest/gtest.h>

#include "base/libraries.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

// NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer looks for this name
const char* __lsan_default_suppressions() {
  // mpirun's run-time leaks when ranks first meet, and Open MPI's MPI-IO as it opens and reads a
  // file.
  return "leak:libpmix.so\nleak:libmca_common_ompio\nleak:mca_fcoll_";
}
#endif

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
#ifdef __SANITIZE_ADDRESS__
  // Open MPI leaks as it starts and as it ends, so look for leaks in between.
  __lsan_disable();
#endif
  slipline::Libraries libraries;
  libraries.start_petsc();
#ifdef __SANITIZE_ADDRESS__
  __lsan_enable();
#endif
  const int status = RUN_ALL_TESTS();
#ifdef __SANITIZE_ADDRESS__
  __lsan_do_leak_check();
#endif
  return status;
}
