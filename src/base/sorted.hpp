#pragma once

#include <algorithm>
#include <span>

namespace slipline {

/// The items that have `key`, of those that are `sorted` by `key_of`. It stands in for
/// std::ranges::equal_range, whose result Clang 14 cannot compile.
template <class Items, class Key, class KeyOf>
auto items_with(const Items& sorted, const Key& key, KeyOf key_of) {
  return std::span(std::ranges::lower_bound(sorted, key, {}, key_of),
                   std::ranges::upper_bound(sorted, key, {}, key_of));
}

}  // namespace slipline
