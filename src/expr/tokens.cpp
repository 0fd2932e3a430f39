#include "expr/tokens.hpp"

#include <algorithm>
#include <array>

namespace slipline {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view name_characters =
    "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Symbols of two characters. The last ten belong to other languages, and are refused with advice.
constexpr std::array<std::string_view, 16> pairs{
    "<=", ">=", "==", "!=", "&&", "||", "**", "~=", "<>", "/=", "=<", "=>", ".^", ".*", "./", "//"};

/// The end of the run of `characters` that starts at `from`.
std::size_t skip(std::string_view text, std::size_t from, std::string_view characters) {
  return std::min(text.size(), text.find_first_not_of(characters, from));
}

/// The length of the number that `text` starts with, or 0.
std::size_t number_length(std::string_view text) {
  const auto is_at = [&](std::size_t k, std::string_view characters) {
    return k < text.size() && characters.find(text[k]) != std::string_view::npos;
  };
  if (!is_at(is_at(0, ".") ? 1 : 0, digits)) return 0;
  std::size_t end = skip(text, 0, digits);
  if (is_at(end, ".")) end = skip(text, end + 1, digits);
  const std::size_t exponent = end + (is_at(end + 1, "+-") ? 2 : 1);
  return is_at(end, "eEdD") && is_at(exponent, digits) ? skip(text, exponent, digits) : end;
}

}  // namespace

std::vector<Token> tokenize(std::string_view text) {
  std::vector<Token> tokens;
  const std::size_t length = text.size();
  while (true) {
    text.remove_prefix(skip(text, 0, " \t\r\n\v\f"));
    if (text.empty()) return tokens;
    Token token{Token::Kind::number, std::string(text.substr(0, number_length(text)))};
    std::ranges::replace_if(
        token.text, [](char c) { return c == 'd' || c == 'D'; }, 'e');
    if (token.text.empty()) {
      token = {Token::Kind::name, std::string(text.substr(0, skip(text, 0, name_characters)))};
    }
    if (token.text.empty()) {
      const bool is_pair = std::ranges::count(pairs, text.substr(0, 2)) > 0;
      token = {Token::Kind::symbol, std::string(text.substr(0, is_pair ? 2 : 1))};
    }
    token.position = length - text.size();
    text.remove_prefix(token.text.size());
    tokens.push_back(std::move(token));
  }
}

bool is_name(std::string_view text) {
  return !text.empty() && skip(text, 0, digits) == 0 &&
         skip(text, 0, name_characters) == text.size();
}

}  // namespace slipline
