#include "io/case/outline_file.hpp"

#include "base/error.hpp"
#include "io/case/number_lines.hpp"

namespace slipline {
namespace {

/// As in `0,0,tip`.
bool is_a_labelled_point(const NumberLine& line) {
  const Names& words = line.words;
  return words.size() > 2 && parse_number(words[0]) && parse_number(words[1]) &&
         !resembles_a_value(words[2]) && !parse_number(words[2]) &&
         std::none_of(words.begin() + 3, words.end(), resembles_a_value);
}

/// A damaged first point must not pass for a heading, or the body would lose it in silence. The
/// name of an aerofoil may be no more than its number.
bool is_title(const NumberLine& line, bool is_first) {
  if (is_a_labelled_point(line)) return false;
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
         (is_first && (line.words.size() == 1 || !resembles_a_value(first) ||
                       (!parse_number(first) && !parse_number(line.words[1]) &&
                        first.find('-', 1) != std::string::npos)));
}

/// Text after the last point, such as a date or a source. A damaged point has a number with a
/// decimal point among its first two words.
bool is_a_note(const NumberLine& line) {
  const auto is_a_coordinate = [&](std::size_t k) {
    return k < line.words.size() && parse_number(line.words[k]) &&
           line.words[k].find('.') != std::string::npos;
  };
  const auto values = std::ranges::count_if(line.words, resembles_a_value);
  return !line.is_numbers() && !is_a_labelled_point(line) &&
         (line.words.size() > 3
              ? !is_a_coordinate(0) || !is_a_coordinate(1)
              : !is_a_coordinate(0) &&
                    !(is_a_coordinate(1) && line.words.size() == 2 && values == 2) &&
                    !(values == 2 && line.words.size() == 2));
}

/// Whether a heading names y before x, as in `y (m), x (m)` or `Y/c X/c`.
bool names_y_first(const NumberLine& heading) {
  std::string letters;
  for (const unsigned char c : heading.text)
    letters += std::isalpha(c) != 0 ? static_cast<char>(std::tolower(c)) : ' ';
  const Names words = words_of(letters);
  return position_of(words, "y") < position_of(words, "x") && contains(words, "x");
}

/// MSES gives the bounds of its domain before the points.
bool is_mses_domain(const NumberLine& line, const NumberLine& next) {
  if (line.words.size() != 4 || !line.is_numbers() || next.words.size() != 2 ||
      line.text.find('[') != std::string::npos)
    return false;
  const auto number = [&](std::size_t k) { return parse_number(line.words[k]); };
  return number(0) < number(1) && number(2) < number(3);
}

std::vector<double> numbers_of(const NumberLine& line, const std::string& file) {
  std::vector<double> numbers;
  for (const std::string& word :
       std::span(line.words).first(is_a_labelled_point(line) ? 2 : line.words.size())) {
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
  std::vector<NumberLine> lines = number_lines(text, file, "point");
  if (std::ranges::count_if(lines, &NumberLine::is_numbers) > 2) {
    while (is_a_note(lines.back())) lines.pop_back();
  }
  auto line = lines.begin();
  while (line != lines.end() && is_title(*line, line == lines.begin())) ++line;
  const bool has_y_first = line != lines.begin() && names_y_first(*(line - 1));
  if (lines.end() - line > 1 && is_mses_domain(line[0], line[1])) ++line;
  // A count of the points may stand before them.
  if (line != lines.end() && line->words.size() == 1 &&
      parse_number(line->words[0]) == static_cast<double>(lines.end() - line - 1))
    ++line;
  if (line == lines.end()) throw bad_input("{}: holds no points", file);

  const auto first_line = line;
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
        (numbers.size() != 2 || (first.size() != 2 && !is_indexed) ||
         (is_indexed && line->words.size() != 3))) {
      throw bad_input("{}:{}: expected x and y, with decimal points, and found {} number{}", file,
                      line->number, numbers.size(), numbers.size() == 1 ? "" : "s");
    }
    for (std::size_t k = 0; k + 1 < numbers.size(); k += 2)
      points.push_back({numbers[k], numbers[k + 1]});
  }
  if (is_a_labelled_point(*first_line) && first_line == lines.begin() && points.size() > 3) {
    double size = 0;
    for (const Point point : std::span(points).subspan(1))
      size = max(size, norm(point - points[1]));
    if (norm(points[0] - points[1]) > 5 * size)
      throw bad_input("{}: this may be a title or a point; put # before it if it is a title",
                      start);
  }
  for (Point& point : points) {
    if (has_y_first) std::swap(point.x, point.y);
  }
  reorder_lednicer(points, start);
  return points;
}

}  // namespace slipline
