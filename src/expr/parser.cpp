// The grammar, from the loosest binding to the tightest:
//
//   choice      a ? b : c           groups from the right
//   logic       or, then and
//   negation    not a
//   comparison  < <= > >= == !=     chains, as in a < b <= c
//   arithmetic  + -, then * /, then a sign, then ^, which groups from the right
//   primary     a number, a name, f(a, b), (a), not(a)
#include "expr/parser.hpp"

#include <algorithm>
#include <numbers>
#include <sstream>

#include "base/error.hpp"

namespace slipline {
namespace {

enum class Precedence { either, both, comparison, sum, product, power };

struct Infix {
  std::string_view name;
  Precedence precedence;
  Op op;
  bool swaps_operands = false;
};

const std::vector<Infix> infixes{
    {"||", Precedence::either, Op::either},
    {"&&", Precedence::both, Op::both},
    {"<", Precedence::comparison, Op::less},
    {"<=", Precedence::comparison, Op::less_equal},
    {">", Precedence::comparison, Op::less, true},
    {">=", Precedence::comparison, Op::less_equal, true},
    {"==", Precedence::comparison, Op::equal},
    {"!=", Precedence::comparison, Op::unequal},
    {"+", Precedence::sum, Op::add},
    {"-", Precedence::sum, Op::subtract},
    {"*", Precedence::product, Op::multiply},
    {"/", Precedence::product, Op::divide},
    {"^", Precedence::power, Op::power},
};

double number_in(const std::string& text) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double number = 0;
  if (!(stream >> number)) throw bad_input("the number {} is too large", text);
  return number;
}

void check_arguments(const std::string& name, std::size_t given) {
  const std::size_t wanted = entry_named(function_table(), name).arguments;
  if (wanted == Function::any_number ? given > 0 : given == wanted) return;
  if (name == "if") throw bad_input("write if(c, a, b), with three arguments");
  if (name == "random") throw bad_input("write random(seed), as in random(1)");
  if (wanted == Function::any_number) throw bad_input("{} needs at least one argument", name);
  throw bad_input("{} takes {} argument{}, not {}", name, wanted, wanted == 1 ? "" : "s", given);
}

/// Precedence climbing. Each rule consumes some tokens, and returns the index of their node.
class Parser {
 public:
  Parser(std::vector<Token> tokens, bool defines_e)
      : tokens_(std::move(tokens)), defines_e_(defines_e) {
    tokens_.push_back({Token::Kind::symbol, ""});  // marks the end
  }

  SyntaxTree tree() && {
    choice();
    expect("");
    return std::move(tree_);
  }

 private:
  const Token& next() const { return tokens_[next_]; }

  bool accept(std::string_view symbol) {
    const bool found = next().is(symbol);
    if (found) ++next_;
    return found;
  }

  void expect(std::string_view symbol) {
    if (accept(symbol)) return;
    if (next().is(",") && symbol != ":") {
      throw bad_input(
          "a comma only separates a function's arguments; write a decimal comma as a point");
    }
    if (next().is(":") || next().is(",") || next().is(")") || next().is("")) {
      throw bad_input("a choice needs both '?' and ':', as in c ? a : b");
    }
    throw unexpected();
  }

  Error unexpected() const {
    return bad_input("unexpected '{}' at character {}", next().text, next().position + 1);
  }

  /// The next token as an operator that binds at least as tightly as `loosest`, or null.
  const Infix* next_infix(Precedence loosest) const {
    const Infix* infix = find_named(infixes, next().text);
    return infix != nullptr && infix->precedence >= loosest ? infix : nullptr;
  }

  int add(SyntaxNode node) {
    tree_.push_back(std::move(node));
    return static_cast<int>(tree_.size()) - 1;
  }
  int constant(double number) { return add({Op::constant, {}, "", number}); }
  int is_zero(int value) { return add({Op::equal, {value, constant(0)}}); }

  int choice() {
    const int condition = binary(Precedence::either);
    if (!accept("?")) return condition;
    const int then = choice();
    expect(":");
    return add({Op::choose, {condition, then, choice()}});
  }

  /// Operands joined by operators that bind at least as tightly as `loosest`.
  int binary(Precedence loosest) {
    int left = loosest <= Precedence::comparison && accept("not") ? negation() : signed_value();
    while (const Infix* infix = next_infix(loosest)) {
      if (infix->precedence == Precedence::comparison) {
        left = chain(left);
        continue;
      }
      ++next_;
      const auto tighter = static_cast<Precedence>(static_cast<int>(infix->precedence) + 1);
      left = add({infix->op, {left, binary(infix->op == Op::power ? Precedence::power : tighter)}});
    }
    return left;
  }

  /// What follows a leading `not`.
  int negation() {
    if (!next().is("(")) return is_zero(binary(Precedence::comparison));
    const int value = primary();
    // In Python not(a) * 2 negates the product, and in MATLAB only a.
    if (next_infix(Precedence::comparison) != nullptr) {
      throw bad_input("not(a) {0} b has two readings; write (not a) {0} b, or not (a {0} b)",
                      next().text);
    }
    return is_zero(value);
  }

  /// The comparisons that start with `left`. The chain a < b < c becomes a < b ? b < c : 0.
  int chain(int left) {
    const auto is_equality = [](Op op) { return op == Op::equal || op == Op::unequal; };
    const Op first = next_infix(Precedence::comparison)->op;
    std::optional<int> holds;
    while (const Infix* link = next_infix(Precedence::comparison)) {
      if (is_equality(link->op) != is_equality(first)) {
        throw bad_input("a < b == c has two readings; write (a < b) == c, or a < b and b == c");
      }
      ++next_;
      const int right = binary(Precedence::sum);
      const int test =
          link->swaps_operands ? add({link->op, {right, left}}) : add({link->op, {left, right}});
      holds = holds ? add({Op::choose, {*holds, test, constant(0)}}) : test;
      left = right;
    }
    return holds.value_or(left);
  }

  /// The sign in +a counts as -(-a), so that either sign ends the folding of a linear term.
  int signed_value() {
    if (accept("-")) return add({Op::negate, {binary(Precedence::power)}});
    if (accept("+")) return add({Op::negate, {add({Op::negate, {binary(Precedence::power)}})}});
    return primary();
  }

  int primary() {
    if (accept("not")) {
      if (!next().is("(")) throw bad_input("within arithmetic, write (not a)");
      return is_zero(primary());
    }
    if (accept("(")) {
      const int value = choice();
      expect(")");
      return value;
    }
    const Token& token = next();
    if (token.is("")) throw bad_input("a value is missing at the end");
    if (next_infix(Precedence::either) != nullptr || contains({")", ",", "?", ":"}, token.text)) {
      throw bad_input("a value is missing at character {}", token.position + 1);
    }
    if (token.kind == Token::Kind::symbol) throw unexpected();
    ++next_;
    if (token.kind == Token::Kind::number) return constant(number_in(token.text));
    if (accept("(")) return call(token.text);
    if (token.text == "pi") return constant(std::numbers::pi);
    if (token.text == "e" && !defines_e_) return constant(std::numbers::e);
    return add({Op::variable, {}, token.text});
  }

  /// What follows the opening parenthesis of a function.
  int call(const std::string& name) {
    std::vector<int> arguments;
    if (!next().is(")")) arguments.push_back(choice());
    while (accept(",")) arguments.push_back(choice());
    expect(")");
    check_arguments(name, arguments.size());
    if (name == "if") return add({Op::choose, arguments});
    if (name == "random") {
      for (const char* place : {"x", "y"}) arguments.push_back(add({Op::variable, {}, place}));
    }
    return add({Op::call, arguments, name});
  }

  std::vector<Token> tokens_;
  bool defines_e_;
  std::size_t next_ = 0;
  SyntaxTree tree_;
};

}  // namespace

SyntaxTree parse(std::string_view text, const IsDefined& is_defined) {
  static const std::map<std::string, std::string> logic_words{
      {"and", "&&"}, {"or", "||"}, {"not", "not"}};
  std::vector<Token> tokens = tokenize(text);
  if (tokens.empty()) throw bad_input("it is empty");
  for (Token& token : tokens) {
    if (!logic_words.contains(token.text) || is_defined(token.text)) continue;
    token = {Token::Kind::symbol, logic_words.at(token.text), token.position};
  }
  check_spelling(tokens, is_defined);
  return Parser(std::move(tokens), is_defined("e")).tree();
}

}  // namespace slipline
