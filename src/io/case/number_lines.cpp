#include "io/case/number_lines.hpp"

#include <algorithm>
#include <charconv>

#include "base/error.hpp"
#include "expr/tokens.hpp"
#include "expr/vocabulary.hpp"

namespace slipline {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

/// What a spreadsheet or a script writes in place of a value that it lacks.
bool marks_missing_value(std::string_view line) {
  static const Names marks{"n/a",     "na",      "null",  "none",  "#n/a",
                           "#div/0!", "#value!", "#ref!", "#num!", "#name?"};
  const Names words = words_of(std::string(line), "\t;\"',");
  if (trim(line) == "\"\"") return true;
  // Beside other values, a mark that begins with # would pass for a comment.
  return std::ranges::any_of(words, [&](const std::string& word) {
    return (words.size() == 1 || word.starts_with('#')) && contains(marks, canonical(word));
  });
}

/// Takes away the parentheses of a tuple or of np.array(...), which may close on a later line.
/// `open` counts those that have not.
void unwrap(std::string& line, int& open) {
  static const Names wrappers{"",           "c",          "array",     "np.array", "numpy.array",
                              "np.asarray", "np.float64", "np.float32"};
  int own = 0;  // parentheses that belong to a word, as in x(m) or linspace(0, 1)
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (line[k] == ')' && (own > 0 ? --own < 0 : open > 0)) {
      line[k] = ' ';
      --open;
    }
    if (line[k] != '(') continue;
    const std::size_t start = k == 0 ? 0 : line.find_last_of(" \t,=:[", k - 1) + 1;
    const std::string name = line.substr(start, k - start);
    // One value in plain parentheses is a unit, or an accountant's negative number.
    const bool single = line.find(')', k) < line.find(',', k);
    if (!contains(wrappers, name) || (name.empty() && single)) {
      ++own;
      continue;
    }
    line.replace(start, name.size() + 1, name.size() + 1, ' ');
    ++open;
  }
}

}  // namespace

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

bool NumberLine::is_numbers() const {
  return std::ranges::all_of(
      words, [](const std::string& word) { return parse_number(word).has_value(); });
}

bool resembles_a_value(const std::string& word) {
  const std::vector<Token> tokens = tokenize(word);
  const auto first = std::ranges::find_if(
      tokens, [](const Token& token) { return token.kind != Token::Kind::symbol; });
  if (first == tokens.end()) {  // a rule, or letters of another script, but for these digits
    return (word >= "\uff10" && word < "\uff1a") || (word >= "\u00bc" && word < "\u00bf") ||
           word.ends_with("\u03c0");
  }
  const bool is_signed = first - tokens.begin() == 1 && (tokens[0].is("-") || tokens[0].is("+"));
  const bool lost_a_digit =
      tokens.size() == 2 && tokens[0].text.size() == 1 && tokens[1].kind == Token::Kind::number;
  return first->kind == Token::Kind::number || is_signed || lost_a_digit ||
         contains({"pi", "nan", "inf"}, canonical(first->text)) ||
         (tokens.size() > 1 && contains(function_names(), first->text) && tokens[1].is("(")) ||
         (tokens.size() > 2 && !contains({"x", "y"}, first->text) &&
          tokens.back().kind == Token::Kind::number && (tokens[1].is("/") || tokens[1].is("*")));
}

std::vector<NumberLine> number_lines(std::string_view text, const std::string& file,
                                     const char* item) {
  std::vector<NumberLine> lines;
  int number = 0;
  int open = 0;
  for (std::string& line : split(text, '\n')) {
    ++number;
    if (marks_missing_value(line))
      throw bad_input("{}:{}: a {} is missing here", file, number, item);
    line.resize(std::min({line.size(), line.find_first_of("#!%"), line.find("//")}));
    for (const char* blank : {"\u00a0", "\u2009", "\u202f"}) replace_all(line, blank, " ");
    for (const char* minus :
         {"\u2212", "\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\ufe63", "\uff0d"}) {
      replace_all(line, minus, "-");
    }
    unwrap(line, open);
    Names words = words_of(line);
    if (!words.empty()) lines.push_back({number, std::string(trim(line)), std::move(words)});
  }
  return lines;
}

}  // namespace slipline
