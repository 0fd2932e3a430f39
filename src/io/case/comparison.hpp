/// How two resolved cases differ.
#pragma once

#include "base/text.hpp"
#include "io/case/value.hpp"

namespace slipline {

/// A resolved case, as a snapshot or a checkpoint holds it.
class CaseText {
 public:
  /// Text that is no TOML makes a case with no keys.
  explicit CaseText(const std::string& resolved);

  /// The value of a key as written, or "not set".
  std::string show(const std::string& path) const;
  /// The value of a key that holds a string, or nothing.
  std::string text(const std::string& path) const;
  /// The keys of `table` whose value differs from that in `other`, or uses a definition that does.
  Names changed_keys(const std::string& table, const CaseText& other) const;
  /// Whether `other` gives the same output, if both run to the end.
  bool is_same_run(const CaseText& other) const;
  /// A text for the value at `path`, which is equal for two values that must mean the same.
  std::string meaning(const std::string& path) const;

 private:
  Value document_;
};

}  // namespace slipline
