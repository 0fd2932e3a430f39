#include "base/cpu_check.hpp"

#include <unistd.h>

namespace slipline {

#ifdef __x86_64__
/// Runs before the library's other initialisers, and calls nothing compiled for the build's CPU.
[[gnu::constructor(101), gnu::target("arch=x86-64")]] void check_cpu() {
  __builtin_cpu_init();
  int lacking = 0;
#ifdef __AVX__
  if (!__builtin_cpu_supports("avx")) ++lacking;  // NOLINT: int to GCC, bool to Clang
#endif
#ifdef __AVX2__
  if (!__builtin_cpu_supports("avx2")) ++lacking;  // NOLINT
#endif
#ifdef __FMA__
  if (!__builtin_cpu_supports("fma")) ++lacking;  // NOLINT
#endif
#ifdef __BMI2__
  if (!__builtin_cpu_supports("bmi2")) ++lacking;  // NOLINT
#endif
#ifdef __AVX512F__
  if (!__builtin_cpu_supports("avx512f")) ++lacking;  // NOLINT
#endif
  if (lacking == 0) return;
  static constexpr char message[] =
      "slipline: error: this CPU lacks instructions that the build uses (-march=" SLIPLINE_ARCH
      "); build from source on it, or with a lower SLIPLINE_ARCH\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
  _exit(2);
}
#else
void check_cpu() {}
#endif

}  // namespace slipline
