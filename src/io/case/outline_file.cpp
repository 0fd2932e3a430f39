#include "io/case/outline_file.hpp"

#include "base/error.hpp"
#include "io/case/number_lines.hpp"

namespace slipline {
namespace {

/// A damaged first point must not pass for a heading, or the body would lose it in silence. The
/// name of an aerofoil may be no more than its number.
bool is_title(const NumberLine& line, bool is_first) {
  const auto values = std::ranges::count_if(line.words, resembles_a_value);
  const auto is_a_word = [](const std::string& word) {
    return std::ranges::count_if(
               word, [](unsigned char c) { return std::isalpha(c) != 0 || c > 127; }) >= 3 &&
           !resembles_a_value(word);
  };
  const std::string& first = line.words.front();
  const auto is_decimal = [](const std::string& word) {
    return word.find('.') != std::string::npos && parse_number(word);
  };
  if (is_decimal(first) || (!is_first && std::ranges::count_if(line.words, is_decimal) > 1))
    return false;
  return values == 0 || std::ranges::any_of(line.words, is_a_word) ||
         (is_first && (line.words.size() == 1 || !resembles_a_value(first)));
}

std::vector<double> numbers_of(const NumberLine& line, const std::string& file) {
  std::vector<double> numbers;
  for (const std::string& word : line.words) {
    const std::optional<double> number = parse_number(word);
    if (!number || !std::isfinite(*number))
      throw bad_input("{}:{}: '{}' is not a number", file, line.number, word);
    numbers.push_back(*number);
  }
  return numbers;
}

/// Lednicer's first line counts the points of the upper and the lower surface, each of which then
/// runs from the leading edge.
void reorder_lednicer(Outline& points, const std::string& where) {
  if (points.size() < 5) return;
  const auto [upper, lower] = points.front();
  const auto lies_within = [&](Point point) { return abs(point.x) < 1.5 && abs(point.y) < 1.5; };
  if (upper < 2 || lower < 2 || upper != std::floor(upper) || lower != std::floor(lower)) return;
  const bool adds_up = upper + lower + 1 == static_cast<double>(points.size());
  if (!adds_up && !std::all_of(points.begin() + 1, points.end(), lies_within)) return;
  if (!adds_up)
    throw bad_input("{}: this announces {} and {} points, and {} follow", where, upper, lower,
                    points.size() - 1);
  const auto second = points.begin() + 1 + static_cast<int>(upper);
  if (!(second->x < (second - 1)->x && second->x < points.back().x &&
        points[1].x < (second - 1)->x))
    return;
  std::reverse(points.begin() + 1, second);
  points.erase(points.begin());
}

}  // namespace

Outline parse_outline(std::string_view text, const std::string& file) {
  const std::vector<NumberLine> lines = number_lines(text, file, "point");
  auto line = lines.begin();
  while (line != lines.end() && is_title(*line, line == lines.begin())) ++line;
  const bool has_y_first = line != lines.begin() && canonical((line - 1)->words.front()) == "y" &&
                           canonical((line - 1)->words.back()) == "x";
  // A count of the points may stand before them.
  if (line != lines.end() && line->words.size() == 1 &&
      parse_number(line->words[0]) == static_cast<double>(lines.end() - line - 1))
    ++line;
  if (line == lines.end()) throw bad_input("{}: holds no points", file);

  const std::string start = fmt::format("{}:{}", file, line->number);
  const std::vector<double> first = numbers_of(*line, file);
  bool is_indexed = first.size() == 3 && (first[0] == 0 || first[0] == 1);
  for (auto each = line; each != lines.end(); ++each)
    is_indexed =
        is_indexed && parse_number(each->words[0]) == first[0] + static_cast<double>(each - line);
  Outline points;
  for (; line != lines.end(); ++line) {
    std::vector<double> numbers = numbers_of(*line, file);
    if (is_indexed && numbers.size() == 3) numbers.erase(numbers.begin());
    const bool is_in_a_plane = numbers.size() == 3 && first.size() == 3 && numbers[2] == first[2];
    const bool is_a_list = numbers.size() % 2 == 0 && line->text.find('[') != std::string::npos;
    if (!is_in_a_plane && !is_a_list &&
        (numbers.size() != 2 || line->words.size() != first.size())) {
      throw bad_input("{}:{}: expected x and y, with decimal points, and found {} number{}", file,
                      line->number, numbers.size(), numbers.size() == 1 ? "" : "s");
    }
    for (std::size_t k = 0; k + 1 < numbers.size(); k += 2)
      points.push_back({numbers[k], numbers[k + 1]});
  }
  for (Point& point : points) {
    if (has_y_first) std::swap(point.x, point.y);
  }
  reorder_lednicer(points, start);
  return points;
}

}  // namespace slipline
