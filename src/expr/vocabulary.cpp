#include "expr/vocabulary.hpp"

#include <muParser.h>

#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/scramble.hpp"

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

// muParser's own signs have no address that is known here.
double minus_sign(double a) {
  return -a;
}
double plus_sign(double a) {
  return a;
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
  parser.DefineInfixOprt("-", minus_sign);
  parser.DefineInfixOprt("+", plus_sign);
  parser.DefineFun("_chain", chain_holds);
  parser.DefineFun("_random", random_at);
}

const std::vector<Function>& function_table() {
  static const std::vector<Function> table = [] {
    using Address = void (*)();
    mu::Parser parser;
    add_vocabulary(parser);
    std::vector<Function> found{{"_minus", reinterpret_cast<Address>(minus_sign), {}},
                                {"_plus", reinterpret_cast<Address>(plus_sign), {}}};
    for (const auto& [name, callback] : parser.GetFunDef()) {
      const mu::generic_callable_type call{reinterpret_cast<Address>(callback.GetAddr()), nullptr};
      found.push_back({name, call._pRawFun, [call, count = callback.GetArgc()](const double* a) {
                         if (count == 1) return call.call_fun<1>(a[0]);
                         return count == 2 ? call.call_fun<2>(a[0], a[1])
                                           : call.call_fun<3>(a[0], a[1], a[2]);
                       }});
    }
    return found;
  }();
  return table;
}

const Names& function_names() {
  static const Names names = [] {
    Names found = names_of(function_table());
    std::erase_if(found, [](const std::string& name) { return name.starts_with('_'); });
    return found;
  }();
  return names;
}

}  // namespace slipline
