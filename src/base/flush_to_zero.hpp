#pragma once

#if defined(__SSE3__)
#include <pmmintrin.h>
#endif

namespace slipline {

/// A scope in which subnormal numbers count as zero. The tail of every wave is subnormal, and many
/// processors take a hundred times longer over such a number.
class FlushToZero {
 public:
#if defined(__SSE3__)
  FlushToZero() {
    _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
  }
  ~FlushToZero() {
    _mm_setcsr(saved_);
  }
#else
  FlushToZero() {}  // NOLINT(modernize-use-equals-default): not trivial, so never "unused"
#endif
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

#if defined(__SSE3__)
 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace slipline
