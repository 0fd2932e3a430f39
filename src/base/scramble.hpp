#pragma once

#include <cstdint>

namespace slipline {

/// The finaliser of SplitMix64: a one-to-one hash, each bit of which depends on all of x.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

/// The hash of the k-th word of a sequence. The sum of the hashes is a checksum that does not
/// depend on which rank adds which part.
constexpr std::uint64_t scramble(std::uint64_t word, std::uint64_t k) {
  return scramble(word + 0x9e3779b97f4a7c15U * k);
}

}  // namespace slipline
