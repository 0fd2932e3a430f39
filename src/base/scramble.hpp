#pragma once

#include <cstdint>

namespace slipline {

/// The finaliser of SplitMix64. It is one-to-one, and each bit of the result depends on all of x.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

/// The k-th word of a sequence, scrambled with its place. A sum of these is a checksum that does
/// not depend on who adds which part.
constexpr std::uint64_t scramble(std::uint64_t word, std::uint64_t k) {
  return scramble(word + 0x9e3779b97f4a7c15U * k);
}

}  // namespace slipline
