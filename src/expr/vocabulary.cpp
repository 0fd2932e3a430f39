#include "expr/vocabulary.hpp"

#include <bit>
#include <cmath>

#include "base/scramble.hpp"

namespace slipline {
namespace {

/// Uniform in [0, 1). It has no state, so it is the same on any rank and in any order.
double random_at(double seed, double x, double y) {
  std::uint64_t bits = 0;
  for (const double number : {seed, x, y}) {
    bits = scramble(bits ^ std::bit_cast<std::uint64_t>(number + 0.0), 1);  // -0 counts as 0
  }
  return std::ldexp(static_cast<double>(bits >> 11U), -53);
}

}  // namespace

const std::vector<Function>& function_table() {
  static const std::vector<Function> table{
      {"abs", 1},
      {"acos", 1, [](const double* a) { return std::acos(a[0]); }},
      {"acosh", 1, [](const double* a) { return std::acosh(a[0]); }},
      {"asin", 1, [](const double* a) { return std::asin(a[0]); }},
      {"asinh", 1, [](const double* a) { return std::asinh(a[0]); }},
      {"atan", 1, [](const double* a) { return std::atan(a[0]); }},
      {"atan2", 2, [](const double* a) { return std::atan2(a[0], a[1]); }},
      {"atanh", 1, [](const double* a) { return std::atanh(a[0]); }},
      {"avg", Function::any_number},
      {"ceil", 1},
      {"cos", 1, [](const double* a) { return std::cos(a[0]); }},
      {"cosh", 1, [](const double* a) { return std::cosh(a[0]); }},
      // These two are called only on a constant; see CellFormula::differentiated.
      {"ddx", 1, [](const double* /*a*/) { return 0.0; }},
      {"ddy", 1, [](const double* /*a*/) { return 0.0; }},
      {"erf", 1, [](const double* a) { return std::erf(a[0]); }},
      {"erfc", 1, [](const double* a) { return std::erfc(a[0]); }},
      {"exp", 1, [](const double* a) { return std::exp(a[0]); }},
      {"floor", 1},
      {"hypot", 2, [](const double* a) { return std::hypot(a[0], a[1]); }},
      {"if", 3},
      {"ln", 1},
      {"log", 1, [](const double* a) { return std::log(a[0]); }},
      {"log10", 1, [](const double* a) { return std::log10(a[0]); }},
      {"log2", 1, [](const double* a) { return std::log2(a[0]); }},
      {"max", Function::any_number},
      {"min", Function::any_number},
      {"mod", 2},
      {"pow", 2},
      // The user gives the seed, and the parser adds x and y.
      {"random", 1, [](const double* a) { return random_at(a[0], a[1], a[2]); }},
      {"rint", 1, [](const double* a) { return std::rint(a[0]); }},
      {"sign", 1},
      {"sin", 1, [](const double* a) { return std::sin(a[0]); }},
      {"sinh", 1, [](const double* a) { return std::sinh(a[0]); }},
      {"sqrt", 1},
      {"sum", Function::any_number},
      {"tan", 1, [](const double* a) { return std::tan(a[0]); }},
      {"tanh", 1, [](const double* a) { return std::tanh(a[0]); }},
  };
  return table;
}

const Names& function_names() {
  static const Names names = [] {
    Names found = names_of(function_table());
    for (const char* free_for_users : {"if", "random", "ddx", "ddy"})
      std::erase(found, free_for_users);
    return found;
  }();
  return names;
}

}  // namespace slipline
