#include "case/vocabulary.hpp"

#include <muParser.h>

#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/scramble.hpp"

namespace slipline {
namespace {

/// Of a value, a link, a value, and so on.
double chain_holds(const double* items, int count) {
  for (int k = 0; k + 2 < count; k += 2) {
    const double a = items[k];
    const double b = items[k + 2];
    const std::array links{(a < b), (a <= b), (a > b), (a >= b), (a == b), (a != b)};
    if (!links.at(static_cast<std::size_t>(items[k + 1]))) return 0;
  }
  return 1;
}

/// Uniform in [0, 1). It has no state, so it is the same on any rank and in any order.
double random_at(double seed, double x, double y) {
  std::uint64_t bits = 0;
  for (const double number : {seed, x, y}) {
    bits = scramble(bits ^ std::bit_cast<std::uint64_t>(number + 0.0), 1);  // -0 counts as 0
  }
  return std::ldexp(static_cast<double>(bits >> 11U), -53);
}

}  // namespace

void add_vocabulary(mu::Parser& parser) {
  parser.ClearConst();  // its own _pi has 13 digits
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineFun(
      "floor", +[](double a) { return std::floor(a); });
  parser.DefineFun(
      "ceil", +[](double a) { return std::ceil(a); });
  parser.DefineFun(
      "erf", +[](double a) { return std::erf(a); });
  parser.DefineFun(
      "erfc", +[](double a) { return std::erfc(a); });
  parser.DefineFun(
      "pow", +[](double a, double b) { return std::pow(a, b); });
  parser.DefineFun(
      "hypot", +[](double a, double b) { return std::hypot(a, b); });
  parser.DefineFun(
      "mod", +[](double a, double b) { return a - b * std::floor(a / b); });
  parser.DefineFun("_chain", chain_holds);
  parser.DefineFun("_random", random_at);
}

const Names& function_names() {
  static const Names names = [] {
    mu::Parser parser;
    add_vocabulary(parser);
    Names found;
    for (const auto& function : parser.GetFunDef()) {
      if (!function.first.starts_with('_')) found.push_back(function.first);
    }
    return found;
  }();
  return names;
}

}  // namespace slipline
