#include "io/case/comparison.hpp"

#include "base/error.hpp"
#include "expr/tokens.hpp"
#include "io/case/definitions.hpp"
#include "physics/boundaries/types.hpp"

namespace slipline {

CaseText::CaseText(const std::string& resolved) {
  try {
    document_ = parse_toml(resolved, "case");
    // An older case does not have this default.
    const Value* scalars = document_.find("scalars");
    for (const std::string& scalar : scalars != nullptr ? names_of(scalars->items) : Names{}) {
      const std::string path = "scalars." + scalar + ".fraction";
      if (text(path) == "false") document_.erase(path);
    }
  } catch (const Error&) {
    // The document stays empty, and so is the same run as none.
  }
}

std::string CaseText::show(const std::string& path) const {
  const Value* value = document_.find(path);
  return value != nullptr ? to_toml(*value) : "not set";
}

std::string CaseText::text(const std::string& path) const {
  const Value* value = document_.find(path);
  return value != nullptr ? value->text : "";
}

std::string CaseText::meaning(const std::string& path) const {
  Names paths{path};
  // A side that gives a state takes what it leaves out from [initial], at later times too.
  const auto inherits = [&](const BoundaryType& type) {
    return contains(type.keys, "state") && show(path).find(type.name) != std::string::npos;
  };
  if (std::ranges::any_of(boundary_table(), inherits)) paths.emplace_back("initial");
  std::string words;
  for (std::size_t k = 0; k < paths.size(); ++k) {
    for (const Token& token : tokenize(show(paths[k]))) {
      words += token.text + " ";
      for (const char* table : tables_of_names) {
        const std::string definition = fmt::format("{}.{}", table, token.text);
        if (token.kind == Token::Kind::name && document_.find(definition) != nullptr &&
            !contains(paths, definition))
          paths.push_back(definition);
      }
    }
  }
  return words;
}

Names CaseText::changed_keys(const std::string& table, const CaseText& other) const {
  Names changed;
  for (const CaseText* either : {this, &other}) {
    const Value* keys = either->document_.find(table);
    if (keys == nullptr) continue;
    for (const Value& key : keys->items) {
      const std::string path = table + "." + key.name;
      if (meaning(path) != other.meaning(path) && !contains(changed, path)) changed.push_back(path);
    }
  }
  return changed;
}

bool CaseText::is_same_run(const CaseText& other) const {
  const auto essence = [](Value document) {
    for (const char* path : {"time.max_steps", "time.wall_limit", "checkpoint", "parallel"})
      document.erase(path);
    // An older case does not have these defaults.
    for (const auto& [path, usual] : {std::pair{"equations.gas_constant", "1"},
                                      {"output.precision", "\"double\""},
                                      {"output.history_every", "1"},
                                      {"time.diffusion", "\"explicit\""},
                                      {"equations.viscosity", "0"},
                                      {"equations.prandtl", "0.72"},
                                      {"equations.geometry", "\"planar\""}}) {
      if (const Value* value = document.find(path); value != nullptr && to_toml(*value) == usual)
        document.erase(path);
    }
    return to_toml(document);
  };
  return !document_.items.empty() && essence(document_) == essence(other.document_);
}

}  // namespace slipline
