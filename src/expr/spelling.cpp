#include "expr/spelling.hpp"

#include <map>

#include "base/error.hpp"
#include "expr/vocabulary.hpp"

namespace slipline {
namespace {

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
    {"rand", "random"}, {"randn", "random"}, {"rnd", "random"},    {"uniform", "random"},
    {"where", "if"},    {"ifelse", "if"},    {"merge", "if"},      {"arcsin", "asin"},
    {"arccos", "acos"}, {"arctan", "atan"},  {"arctan2", "atan2"}, {"fabs", "abs"},
    {"minimum", "min"}, {"maximum", "max"},  {"fmod", "mod"},      {"round", "rint"},
    {"power", "pow"},
};

void check_call(const std::string& name, bool is_a_value) {
  static const Names known = names_of(function_table());
  if (is_a_value) throw bad_input("'{0}' is no function; multiply as in {0}*(...)", name);
  if (contains(known, name)) return;
  const auto foreign = foreign_functions.find(name);
  const std::string_view meant = foreign != foreign_functions.end() ? foreign->second : "";
  throw bad_input("there is no function '{}'{}", name,
                  meant == "random" ? "; write random(seed), which is uniform in [0, 1)"
                  : meant.empty()   ? suggestion(name, known)
                                    : fmt::format("; write '{}'", meant));
}

}  // namespace

void check_spelling(const std::vector<Token>& tokens, const IsDefined& is_defined) {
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
    if (token.kind == Token::Kind::name && next.is("(")) {
      check_call(token.text, is_defined(token.text) || contains({"x", "y", "t", "pi"}, token.text));
    } else if ((token.kind != Token::Kind::symbol || token.is(")")) &&
               (next.kind != Token::Kind::symbol || next.is("("))) {
      if (next.text == "if") throw bad_input("write a choice as c ? a : b, or as if(c, a, b)");
      throw bad_input("an operator is missing; write a product as {}*{}", token.text, next.text);
    }
  }
  if (depth > 0) throw bad_input("a parenthesis is not closed");
}

}  // namespace slipline
