#include "io/case/face_list.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/error.hpp"
#include "io/case/number_lines.hpp"

namespace slipline {
namespace {

using Lines = std::span<const NumberLine>;

/// "0,25": digits, one comma, digits.
bool looks_like_decimal_comma(std::string_view word) {
  const std::size_t comma = word.find(',');
  return comma != std::string_view::npos && comma > 0 && comma + 1 < word.size() &&
         word.find(',', comma + 1) == std::string_view::npos &&
         word.find_first_not_of("0123456789,+-eEdD") == std::string_view::npos;
}

/// Whether a label such as "x_faces (m)" says that positions follow, and not a count or a ratio.
bool names_faces(const Names& label) {
  static const Names positions{"x",  "y",    "z",     "r",     "xf",    "yf",        "xs",
                               "ys", "face", "faces", "edges", "nodes", "positions", "coordinates"};
  const Names parts = words_of(canonical(join(label, " ")), "_.");
  return !parts.empty() && std::ranges::all_of(parts, [](const std::string& part) {
    return contains(positions, part) || part == "grid" || part.starts_with('(');
  }) && parts != Names{"grid"};
}

/// Whether a label says that what follows describes the grid.
bool names_a_property(const Names& label) {
  return !label.empty() &&
         contains({"n", "nx", "ny", "cells", "count", "ratio", "seed", "grid", "level"},
                  canonical(label.back()));
}

/// Whether `heading` names several columns of `data`, and is not just a title. Rows may lack an
/// entry unless the table `is_whole`.
bool heads_columns(const NumberLine& heading, Lines data, bool is_whole) {
  std::size_t columns = 0;
  for (const NumberLine& line : data) columns = std::max(columns, line.words.size());
  const std::size_t separator = heading.text.find_first_of(",;\t");
  if (separator == std::string::npos) {
    // Two plain words are a title, unless they are symbols or the first names an index.
    Names names = words_of(heading.text, "\"'");
    std::erase_if(names, [](const std::string& word) {
      return word.starts_with('(') || word.starts_with('[');
    });  // units
    const auto is_symbol = [](const std::string& word) { return word.size() <= 2; };
    return is_whole && names.size() == columns &&
           (contains({"index", "idx", "node", "number"}, canonical(names[0])) ||
            std::ranges::all_of(names, is_symbol));
  }
  Names names = split(heading.text, heading.text[separator]);
  while (trim(names.back()).empty()) names.pop_back();
  const bool lacks_a_column =
      names.size() > columns && data[0].text.ends_with(heading.text[separator]);
  return names.size() > 1 && (names.size() == columns || lacks_a_column);
}

/// A line as a label, such as `x =`, and what follows it.
struct Labelled {
  explicit Labelled(const NumberLine& line) : rest(line) {
    const std::size_t sign = line.text.find_first_of("=:");
    has_sign =
        sign != std::string::npos && !(line.text.find('(') < sign && line.text.find(')') > sign);
    if (has_sign) {
      label = words_of(line.text.substr(0, sign));
      rest.text = line.text.substr(sign + 1);
    } else {
      label = {line.words.begin(), std::ranges::find_if(line.words, resembles_a_value)};
      std::size_t end = 0;
      for (const std::string& word : label) end = line.text.find(word, end) + word.size();
      rest.text = line.text.substr(end);
    }
    rest.words = words_of(rest.text);
  }

  Names label;
  NumberLine rest;
  bool has_sign;  ///< `=` or `:`, outside parentheses
};

class FaceListReader {
 public:
  FaceListReader(std::string_view text, const std::string& file)
      : file_(file), lines_(number_lines(text, file, "face")) {}

  std::vector<double> read() {
    std::size_t first = 0;
    while (first < lines_.size() && is_heading(first)) ++first;
    const Lines data = Lines(lines_).subspan(first);
    const NumberLine* heading = first > 0 ? &lines_[first - 1] : nullptr;
    const bool indexed = is_indexed(heading, data);
    for (const NumberLine& line : data) {
      const bool is_csv =
          indexed && heading != nullptr && heading->text.find(',') != std::string::npos;
      if (!is_csv) refuse_decimal_commas(line);
      for (std::size_t k = indexed ? 1 : 0; k < line.words.size(); ++k) add(line, line.words[k]);
    }
    return faces_;
  }

 private:
  Error refuse(const NumberLine& line, const std::string& why) const {
    return bad_input("{}:{}: {}", file_, line.number, why);
  }

  /// If the line is a label with faces, this leaves only the faces in it. A damaged first face must
  /// not pass for a heading, or the grid would lose it in silence.
  bool is_heading(std::size_t k) {
    NumberLine& line = lines_[k];
    if (words_of(line.text, "\t\"") == Names{",0"}) return true;  // pandas, for an unnamed column
    if (resembles_a_value(line.words[0].substr(0, line.words[0].find_first_of("=:")))) return false;
    const auto [label, rest, has_sign] = Labelled(line);
    if (std::ranges::none_of(rest.words, resembles_a_value)) return true;
    if (k > 0 && !has_sign && !names_faces(label)) return false;  // only a title may hold a number
    const bool starts_a_list =
        rest.words.size() > 1 && parse_number(rest.words[0]) && resembles_a_value(rest.words[1]);
    const bool is_prose = !starts_a_list && !std::ranges::all_of(rest.words, resembles_a_value);
    if (is_prose && !names_faces(label)) return true;

    const bool has_a_value = is_prose ? parse_number(rest.words[0]).has_value() : rest.is_numbers();
    if (has_a_value && !is_list(label, rest, Lines(lines_).subspan(k + 1))) return true;
    line = rest;
    return false;
  }

  /// Whether the `numbers` after a label are faces, and not a count or the like.
  bool is_list(const Names& label, const NumberLine& numbers, Lines later) const {
    const auto next = std::ranges::find_if(later, &NumberLine::is_numbers);
    const bool goes_on =
        numbers.text.ends_with(',') || (numbers.text.find('[') != std::string::npos &&
                                        numbers.text.find(']') == std::string::npos);
    if (goes_on || later.empty()) return true;
    const double last =
        parse_number(numbers.is_numbers() ? numbers.words.back() : numbers.words[0]).value_or(0);
    double count = 0;
    for (const NumberLine& line : later) count += static_cast<double>(line.words.size());
    const bool may_count =
        numbers.words.size() == 1 && last > 0 && (last == count || last == count - 1);
    if (names_faces(label) && !may_count && numbers.is_numbers()) return true;
    if (numbers.words.size() == 1 && last > 0 && names_a_property(label)) return false;
    // What cannot come before the next face is no face.
    if (next == later.end() || last >= parse_number(next->words[0]).value_or(0)) return false;
    throw refuse(numbers, fmt::format("'{}' after '{}' may or may not be a face; take the words "
                                      "away, or put # before the line",
                                      numbers.words[0], join(label, " ")));
  }

  /// Whether the lines are a table of an index and the faces. Any other table is refused.
  bool is_indexed(const NumberLine* heading, Lines data) const {
    if (data.size() < 2 || !std::ranges::all_of(data, &NumberLine::is_numbers)) return false;
    const auto value = [&](std::size_t row, std::size_t column) {
      return parse_number(data[row].words[column]).value_or(0);
    };
    const std::size_t columns = data[0].words.size();
    bool counts = columns == 2 && (value(0, 0) == 0 || value(0, 0) == 1);
    bool is_table = columns > 1;
    bool increases = true;  // as one list
    for (std::size_t row = 1; row < data.size(); ++row) {
      is_table = is_table && data[row].words.size() == columns;
      counts = counts && value(row, 0) == value(row - 1, 0) + 1;
      increases = increases && columns == 2 && data[row].words.size() == 2 &&
                  value(row - 1, 0) < value(row - 1, 1) && value(row - 1, 1) < value(row, 0) &&
                  value(row, 0) < value(row, 1);
    }

    const bool named = heading != nullptr && heads_columns(*heading, data, is_table);
    if (named && !(counts && is_table)) {
      throw refuse(*heading,
                   "this heads a table of several columns; keep only the faces, or a whole index "
                   "and the faces");
    }
    if (!counts || !is_table) return false;
    if (named || !increases) return true;
    if (data[0].text.ends_with(',')) return false;
    throw refuse(data[0],
                 "the first column may be an index or faces; write one face a line, or a heading "
                 "such as i,x");
  }

  void refuse_decimal_commas(const NumberLine& line) const {
    for (const std::string& word : words_of(line.text, "\t;\"'[]")) {
      if (!looks_like_decimal_comma(word)) continue;
      throw refuse(
          line,
          fmt::format(
              "'{}' could be one number with a decimal comma, or two; write a decimal point, or a "
              "space after the comma",
              word));
    }
  }

  void add(const NumberLine& line, const std::string& word) {
    const std::optional<double> face = parse_number(word);
    if (!face || !std::isfinite(*face))
      throw refuse(line, fmt::format("'{}' is not a number", word));
    if (!faces_.empty() && *face <= faces_.back()) {
      throw refuse(line,
                   fmt::format("faces must increase, and {} {} the one before{}", *face,
                               *face == faces_.back() ? "repeats" : "is less than",
                               *face == faces_.back() ? "" : fmt::format(", {}", faces_.back())));
    }
    faces_.push_back(*face);
  }

  const std::string& file_;
  std::vector<NumberLine> lines_;
  std::vector<double> faces_;
};

}  // namespace

std::vector<double> parse_face_list(std::string_view text, const std::string& file) {
  return FaceListReader(text, file).read();
}

}  // namespace slipline
