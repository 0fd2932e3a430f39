/// The lines of a text file of numbers, as people and programs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace slipline {

struct NumberLine {
  int number;        ///< from 1
  std::string text;  ///< with no comment, plain signs and blanks, and no np.array( or the like
  Names words;       ///< apart by blanks, commas, semicolons, quotes or brackets

  bool is_numbers() const;
};

/// The lines that hold a word. Comments follow `#`, `!`, `%` or `//`. Throws an Error, which names
/// `file`, at a line that stands for a missing `item`.
std::vector<NumberLine> number_lines(std::string_view text, const std::string& file,
                                     const char* item);

Names words_of(std::string line, std::string_view separators = "\t;\"'[]{},");

/// A whole word as a number, with Fortran's `D` exponents too.
std::optional<double> parse_number(std::string word);

/// Whether a word may have been meant as a value, as `-pi`, `0.O` or `~3` may.
bool resembles_a_value(const std::string& word);

}  // namespace slipline
