#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <algorithm>
#include <utility>
#include "mesh/mesh.hpp"

namespace slipline {

/// Numbers some cells in the order in which they are added. Bodies that move need such lists anew
/// at every step, so it is a flat hash table.
class CellNumbers {
 public:
  using Cell = PerAxis<int>;

  const std::vector<Cell>& cells() const { return cells_; }
  std::size_t size() const { return cells_.size(); }

  std::optional<std::size_t> find(Cell cell) const {
    const Entry& entry = table_[place_of(key_of(cell))];
    return entry.key != 0 ? std::optional<std::size_t>(entry.number) : std::nullopt;
  }
  /// The cell's number, which is the former size() if the cell is new.
  std::size_t add(Cell cell) {
    if (2 * cells_.size() >= table_.size()) grow();
    Entry& entry = table_[place_of(key_of(cell))];
    if (entry.key == 0) {
      entry = {key_of(cell), cells_.size()};
      cells_.push_back(cell);
    }
    return entry.number;
  }

  /// The numbers, row by row and from left to right.
  std::vector<std::size_t> by_rows() const {
    std::vector<std::pair<std::uint64_t, std::size_t>> keys;
    keys.reserve(size());
    for (const Cell cell : cells_) keys.emplace_back(key_of(cell), keys.size());
    std::ranges::sort(keys);
    std::vector<std::size_t> numbers;
    numbers.reserve(size());
    for (const auto& key : keys) numbers.push_back(key.second);
    return numbers;
  }

 private:
  struct Entry {
    std::uint64_t key = 0;  ///< 0 if the place is free
    std::size_t number = 0;
  };

  static std::uint64_t key_of(Cell cell) {
    return (static_cast<std::uint64_t>(cell.y + 1) << 32) + static_cast<std::uint64_t>(cell.x + 1);
  }
  std::size_t place_of(std::uint64_t key) const {
    const std::size_t last = table_.size() - 1;
    std::size_t place = (key * 0x9e3779b97f4a7c15 >> 36) & last;
    while (table_[place].key != key && table_[place].key != 0) place = (place + 1) & last;
    return place;
  }
  void grow() {
    for (const Entry& entry : std::exchange(table_, std::vector<Entry>(4 * table_.size()))) {
      if (entry.key != 0) table_[place_of(entry.key)] = entry;
    }
  }

  std::vector<Cell> cells_;
  std::vector<Entry> table_ = std::vector<Entry>(256);
};

}  // namespace slipline
