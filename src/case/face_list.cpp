#include "case/face_list.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"

namespace slipline {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

std::optional<double> parse_number(std::string word) {
  std::ranges::replace_if(
      word, [](char c) { return c == 'd' || c == 'D'; }, 'e');
  const char* end = word.data() + word.size();
  double number = 0;
  const auto [stop, error] =
      std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, number);
  if (error != std::errc() || stop != end) return std::nullopt;
  return number;
}

Names words_of(std::string line, std::string_view separators) {
  for (char& c : line) {
    if (separators.find(c) != std::string_view::npos) c = ' ';
  }
  Names words = split(line, ' ');
  std::erase(words, "");
  return words;
}

/// "0,25": digits, one comma, digits.
bool looks_like_decimal_comma(std::string_view word) {
  const std::size_t comma = word.find(',');
  return comma != std::string_view::npos && comma > 0 && comma + 1 < word.size() &&
         word.find(',', comma + 1) == std::string_view::npos &&
         word.find_first_not_of("0123456789,+-eEdD") == std::string_view::npos;
}

/// What a spreadsheet or a script writes in place of a value that it lacks.
bool marks_missing_value(std::string_view line) {
  static const Names marks{"n/a",     "na",      "null",  "none",  "#n/a",
                           "#div/0!", "#value!", "#ref!", "#num!", "#name?"};
  const Names words = words_of(std::string(line), "\t;\"',");
  return words.size() == 1 && std::ranges::count(marks, canonical(words.front())) > 0;
}

bool is_number(const std::string& word) {
  return parse_number(word).has_value();
}

bool starts_as_number(std::string_view word) {
  word.remove_prefix(std::min(word.size(), word.find_first_not_of("+-.")));
  const bool full_width = word >= "\uff10" && word < "\uff1a";
  return full_width || (word >= "0" && word < ":");
}

/// A damaged first face must not pass for a heading, or the grid would lose it in silence. So only
/// the first heading, which may be a title, can hold a number.
bool is_heading(const Names& words, bool first) {
  if (is_number(words.front()) || starts_as_number(words.front())) return false;
  return first || std::ranges::none_of(words, is_number);
}

}  // namespace

std::vector<double> parse_face_list(std::string_view text, const std::string& file) {
  std::vector<double> faces;
  int line_number = 0;
  bool has_words = false;
  for (std::string& line : split(text, '\n')) {
    const auto refuse = [&](const std::string& why) {
      return bad_input("{}:{}: {}", file, line_number, why);
    };
    ++line_number;
    if (marks_missing_value(line)) throw refuse("a face is missing here");
    line.resize(std::min({line.size(), line.find_first_of("#!%"), line.find("//")}));
    replace_all(line, "\u00a0", " ");
    replace_all(line, "\u2212", "-");

    const Names words = words_of(line, "\t;\"'[],");
    if (words.empty()) continue;
    if (faces.empty() && is_heading(words, !std::exchange(has_words, true))) continue;

    for (const std::string& word : words_of(line, "\t;\"'[]")) {
      if (looks_like_decimal_comma(word)) {
        throw refuse(fmt::format(
            "'{}' could be one number with a decimal comma, or two; write a decimal point, or a "
            "space after the comma",
            word));
      }
    }
    for (const std::string& word : words) {
      const std::optional<double> face = parse_number(word);
      if (!face || !std::isfinite(*face)) throw refuse(fmt::format("'{}' is not a number", word));
      if (!faces.empty() && *face <= faces.back()) {
        throw refuse(fmt::format("faces must increase, and {} {} the one before{}", *face,
                                 *face == faces.back() ? "repeats" : "is less than",
                                 *face == faces.back() ? "" : fmt::format(", {}", faces.back())));
      }
      faces.push_back(*face);
    }
  }
  return faces;
}

}  // namespace slipline
