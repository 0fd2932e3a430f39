#include "io/output/convergence.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

namespace slipline {
namespace {

/// Zeng's (A.1), against the grid before; nothing for the first, or if an error is zero.
std::optional<double> rate_of(const std::vector<Resolution>& study, std::size_t grid,
                              std::size_t field, const Norm& norm) {
  if (grid == 0) return std::nullopt;
  const Resolution& coarse = study[grid - 1];
  const Resolution& fine = study[grid];
  const double rate = std::log(coarse.errors[field].*norm.value / fine.errors[field].*norm.value) /
                      std::log(coarse.h / fine.h);
  return std::isfinite(rate) ? std::optional(rate) : std::nullopt;
}

}  // namespace

std::string convergence_table(const std::vector<Resolution>& study) {
  std::string text;
  for (std::size_t field = 0; field < study.front().errors.size(); ++field) {
    text += fmt::format("\n{:<10}{:>8}", study.front().errors[field].name, "cells");
    for (const Norm& norm : norms) text += fmt::format("{:>14}{:>7}", norm.name, "rate");
    for (std::size_t grid = 0; grid < study.size(); ++grid) {
      text += fmt::format("\n{:>18}", study[grid].cells.x);
      for (const Norm& norm : norms) {
        const std::optional<double> rate = rate_of(study, grid, field, norm);
        text += fmt::format("{:>14.4e}{:>7}", study[grid].errors[field].*norm.value,
                            rate ? fmt::format("{:.2f}", *rate) : "-");
      }
    }
    text += '\n';
  }
  return text;
}

std::string convergence_csv(const std::vector<Resolution>& study) {
  std::string text = "cells,cells_y,h";
  for (const FieldError& field : study.front().errors) {
    for (const Norm& norm : norms)
      text += fmt::format(",{0}_{1},{0}_{1}_rate", field.name, norm.name);
  }
  for (std::size_t grid = 0; grid < study.size(); ++grid) {
    const Resolution& here = study[grid];
    text += fmt::format("\n{},{},{}", here.cells.x, here.cells.y, here.h);
    for (std::size_t field = 0; field < here.errors.size(); ++field) {
      for (const Norm& norm : norms) {
        const std::optional<double> rate = rate_of(study, grid, field, norm);
        text += fmt::format(",{},{}", here.errors[field].*norm.value,
                            rate ? fmt::format("{}", *rate) : "");
      }
    }
  }
  return text + '\n';
}

}  // namespace slipline
