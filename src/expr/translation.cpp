#include "expr/translation.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "base/error.hpp"
#include "expr/tokens.hpp"
#include "expr/vocabulary.hpp"

namespace slipline {
namespace {

using Tokens = std::span<const Token>;
using Advice = std::map<std::string_view, std::string_view>;

constexpr int deepest_parentheses = 64;

const Advice foreign_symbols{
    {"=", "'=' would assign; compare with '=='"},
    {"**", "write a power with '^'"},
    {".^", "write '^': an expression is about one point"},
    {".*", "write '*': an expression is about one point"},
    {"./", "write '/': an expression is about one point"},
    {"//", "write floor(a / b)"},
    {"%", "write a remainder as mod(a, b)"},
    {"&", "write '&&' or 'and'"},
    {"|", "write '||' or 'or', and abs(a) for a size"},
    {"!", "write 'not'"},
    {"~", "write 'not'"},
    {"~=", "write '!='"},
    {"<>", "write '!='"},
    {"/=", "write '!='"},
    {"=<", "write '<='"},
    {"=>", "write '>='"},
    {"[", "group with '(' and ')'"},
    {"{", "group with '(' and ')'"},
};

const Advice foreign_functions{
    {"rand", "random"}, {"randn", "random"},  {"uniform", "random"}, {"where", "if"},
    {"ifelse", "if"},   {"merge", "if"},      {"arcsin", "asin"},    {"arccos", "acos"},
    {"arctan", "atan"}, {"arctan2", "atan2"}, {"fabs", "abs"},       {"minimum", "min"},
    {"maximum", "max"}, {"fmod", "mod"},      {"round", "rint"},     {"power", "pow"},
};

bool is_call(Tokens tokens, std::size_t k) {
  return tokens[k].kind == Token::Kind::name && k + 1 < tokens.size() && tokens[k + 1].is("(");
}

void check_call(const std::string& name, bool is_a_value) {
  Names known = function_names();
  known.insert(known.end(), {"if", "random"});
  if (is_a_value) throw bad_input("'{0}' is no function; multiply as in {0}*(...)", name);
  if (contains(known, name)) return;
  const auto foreign = foreign_functions.find(name);
  const std::string_view meant = foreign != foreign_functions.end() ? foreign->second : "";
  throw bad_input("there is no function '{}'{}", name,
                  meant == "random" ? "; write random(seed), which is uniform in [0, 1)"
                  : meant.empty()   ? suggestion(name, known)
                                    : fmt::format("; write '{}'", meant));
}

/// Refuses the habits of other languages, each with the spelling to use.
void check_spelling(Tokens tokens, const std::function<bool(const std::string&)>& is_defined) {
  int depth = 0;
  for (std::size_t k = 0; k < tokens.size(); ++k) {
    const Token& token = tokens[k];
    if (static_cast<unsigned char>(token.text[0]) > 127) {
      throw bad_input(
          "it has a character that is not ASCII (a curly quote, a long dash, a Greek letter?)");
    }
    if (const auto advice = foreign_symbols.find(token.text); advice != foreign_symbols.end()) {
      throw bad_input("{}", advice->second);
    }
    depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
    if (depth < 0) throw bad_input("a parenthesis closes that was not opened");
    if (depth > deepest_parentheses) {
      throw bad_input("its parentheses nest more than {} deep", deepest_parentheses);
    }
    if (k + 1 == tokens.size()) break;

    const Token& next = tokens[k + 1];
    if (token.kind == Token::Kind::name && next.is(".") && k + 2 < tokens.size() &&
        contains({"np", "numpy", "math", "Math", "sp", "sympy", "scipy"}, token.text)) {
      throw bad_input("write '{}', without '{}.'", tokens[k + 2].text, token.text);
    }
    if (is_call(tokens, k)) {
      check_call(token.text, is_defined(token.text) || contains({"x", "y", "t", "pi"}, token.text));
    } else if ((token.kind != Token::Kind::symbol || token.is(")")) &&
               (next.kind != Token::Kind::symbol || next.is("("))) {
      if (next.text == "if") throw bad_input("write a choice as c ? a : b, or as if(c, a, b)");
      throw bad_input("an operator is missing; write a product as {}*{}", token.text, next.text);
    }
  }
  if (depth > 0) throw bad_input("a parenthesis is not closed");
}

/// Some tokens, cut at each of some symbols that is outside parentheses.
struct Parts {
  Parts(Tokens tokens, const Names& symbols) {
    int depth = 0;
    std::size_t start = 0;
    for (std::size_t k = 0; k < tokens.size(); ++k) {
      depth += tokens[k].is("(") ? 1 : tokens[k].is(")") ? -1 : 0;
      if (depth > 0 || tokens[k].kind != Token::Kind::symbol ||
          !contains(symbols, tokens[k].text)) {
        continue;
      }
      operands.push_back(tokens.subspan(start, k - start));
      links.push_back(tokens[k].text);
      start = k + 1;
    }
    operands.push_back(tokens.subspan(start));
  }

  std::vector<Tokens> operands;
  Names links;
};

/// The index of the parenthesis that closes the one at `open`.
std::size_t closing(Tokens tokens, std::size_t open) {
  std::size_t k = open;
  for (int depth = 1; depth > 0;) {
    ++k;
    depth += tokens[k].is("(") ? 1 : tokens[k].is(")") ? -1 : 0;
  }
  return k;
}

// One function for each level of precedence, from the loosest. Arithmetic is left to muParser.

std::string choice_in(Tokens tokens);

std::string call_of(const std::string& name, Tokens inside) {
  Names arguments;
  for (const Tokens argument : Parts(inside, {","}).operands) {
    if (!inside.empty()) arguments.push_back(choice_in(argument));
  }
  if (name == "if") {
    if (arguments.size() != 3) throw bad_input("write if(c, a, b), with three arguments");
    return fmt::format("(({})?({}):({}))", arguments[0], arguments[1], arguments[2]);
  }
  if (name == "random") {
    if (arguments.size() != 1) throw bad_input("write random(seed), as in random(1)");
    return fmt::format("_random({},x,y)", arguments[0]);
  }
  return fmt::format("{}({})", name, join(arguments, ","));
}

/// In Python not(a) * 2 negates the product, and in MATLAB only a.
void refuse_more_after_not(Tokens tokens, std::size_t close) {
  if (close + 1 == tokens.size()) return;
  throw bad_input("not(a) {0} b has two readings; write (not a) {0} b, or not (a {0} b)",
                  tokens[close + 1].text);
}

std::string arithmetic_in(Tokens tokens) {
  if (tokens.empty()) throw bad_input("a value is missing");
  std::string text;
  for (std::size_t k = 0; k < tokens.size(); ++k) {
    const bool negates = tokens[k].is("not");
    const std::size_t open = negates || is_call(tokens, k) ? k + 1 : k;
    if (open == tokens.size() || !tokens[open].is("(")) {
      if (negates) throw bad_input("within arithmetic, write (not a)");
      if (tokens[k].is(",")) {
        throw bad_input(
            "a comma only separates a function's arguments; write a decimal comma as a point");
      }
      text += tokens[k].text;
      continue;
    }
    const std::size_t close = closing(tokens, open);
    const Tokens inside = tokens.subspan(open + 1, close - open - 1);
    text += negates    ? fmt::format("(({})==0)", choice_in(inside))
            : open > k ? call_of(tokens[k].text, inside)
                       : fmt::format("({})", choice_in(inside));
    k = close;
  }
  return text;
}

std::string comparison_in(Tokens tokens) {
  const auto [operands, links] = Parts(tokens, comparisons);
  std::string text = arithmetic_in(operands[0]);
  if (links.empty()) return text;
  if (links.size() == 1) return text + links[0] + arithmetic_in(operands[1]);
  const auto equalities = std::ranges::count(links, "==") + std::ranges::count(links, "!=");
  if (equalities > 0 && equalities < std::ssize(links)) {
    throw bad_input("a < b == c has two readings; write (a < b) == c, or a < b and b == c");
  }
  for (std::size_t k = 0; k < links.size(); ++k) {
    text += fmt::format(",{},{}", std::ranges::find(comparisons, links[k]) - comparisons.begin(),
                        arithmetic_in(operands[k + 1]));
  }
  return fmt::format("_chain({})", text);
}

std::string negation_in(Tokens tokens) {
  std::size_t nots = 0;
  while (nots < tokens.size() && tokens[nots].is("not")) ++nots;
  if (nots == 0) return comparison_in(tokens);
  if (nots < tokens.size() && tokens[nots].is("(")) {
    refuse_more_after_not(tokens, closing(tokens, nots));
  }
  return fmt::format("({}){}0", comparison_in(tokens.subspan(nots)), nots % 2 == 1 ? "==" : "!=");
}

/// The operands of `link`, each made 0 or 1 first.
std::string logic_in(Tokens tokens, const std::string& link, std::string (*operand_in)(Tokens)) {
  const Parts parts(tokens, {link});
  if (parts.links.empty()) return operand_in(tokens);
  Names truths;
  for (const Tokens operand : parts.operands) {
    truths.push_back(fmt::format("(({})!=0)", operand_in(operand)));
  }
  return join(truths, link);
}

std::string choice_in(Tokens tokens) {
  const Parts parts(tokens, {"?", ":"});
  std::string text;
  for (std::size_t k = 0; k < parts.operands.size(); ++k) {
    text += logic_in(parts.operands[k], "||",
                     [](Tokens part) { return logic_in(part, "&&", negation_in); });
    if (k < parts.links.size()) text += parts.links[k];
  }
  return text;
}

}  // namespace

std::string translate(std::string_view text,
                      const std::function<bool(const std::string&)>& is_defined) {
  static const Advice words{{"and", "&&"}, {"or", "||"}, {"not", "not"}};
  std::vector<Token> tokens = tokenize(text);
  if (tokens.empty()) throw bad_input("it is empty");
  for (Token& token : tokens) {
    const auto word = words.find(token.text);
    if (word != words.end() && !is_defined(token.text))
      token = {Token::Kind::symbol, std::string(word->second)};
  }
  check_spelling(tokens, is_defined);
  return choice_in(tokens);
}

}  // namespace slipline
