#include "mesh/bodies/thin_parts.hpp"

#include <map>
#include <set>

namespace slipline {
namespace {

using RowAndColumn = std::pair<int, int>;  // of a cell or a node

/// The cells whose edges a body crosses between two fluid nodes.
class MissedCells {
 public:
  explicit MissedCells(const SolidNodes& nodes) : nodes_(nodes), mesh_(nodes.mesh()) {
    int body = 0;
    for (const Shape& shape : nodes.shapes()) {
      bool is_outline = false;
      shape.each_edge([&](Point from, Point to) {
        is_outline = true;
        for (const Axis along : both_axes) trace(body, from, to, along);
      });
      if (!is_outline) sample(body, shape);
      ++body;
    }
  }

  /// Removes one chain of missed cells. A short chain that joins the body at one end is only a
  /// sharp tip, and gives no ThinPart.
  std::optional<ThinPart> take_chain() {
    constexpr std::size_t longest_tip = 6;
    const ThinPart first = missed_.begin()->second.part;
    std::vector<RowAndColumn> chain{missed_.begin()->first};
    std::set<RowAndColumn> anchors;
    bool reaches_a_side = false;
    for (std::size_t k = 0; k < chain.size(); ++k) {
      const auto [j, i] = chain[k];
      const Missed missed = missed_.extract(chain[k]).mapped();
      reaches_a_side = reaches_a_side || missed.on_a_side;
      for (const CellIndex node : SolidNodes::corners({i, j})) {
        if (nodes_.is_solid(node))
          anchors.insert({mesh_.y.periodic() ? mesh_.y.image(node.y) : node.y,
                          mesh_.x.periodic() ? mesh_.x.image(node.x) : node.x});
      }
      for (const RowAndColumn& next : missed.next) {
        if (missed_.contains(next) && std::ranges::count(chain, next) == 0) chain.push_back(next);
      }
    }
    const bool is_tip =
        !anchors.empty() && chain.size() <= longest_tip && !reaches_a_side && are_together(anchors);
    return is_tip ? std::nullopt : std::optional(first);
  }

  bool empty() const { return missed_.empty(); }

 private:
  struct Missed {
    ThinPart part;
    std::set<RowAndColumn> next{};
    bool on_a_side = false;
  };

  bool are_together(const std::set<RowAndColumn>& anchors) const {
    const auto touch = [](int a, int b, const GridAxis& axis) {
      return std::abs(a - b) <= 1 || (axis.periodic() && std::abs(a - b) == axis.cells() - 1);
    };
    std::vector<RowAndColumn> joined{*anchors.begin()};
    for (std::size_t k = 0; k < joined.size(); ++k) {
      for (const RowAndColumn& node : anchors) {
        if (touch(node.first, joined[k].first, mesh_.y) &&
            touch(node.second, joined[k].second, mesh_.x) && std::ranges::count(joined, node) == 0)
          joined.push_back(node);
      }
    }
    return joined.size() == anchors.size();
  }

  /// The body is at `place` on the edge from `node` along an axis.
  void meet(int body, Point place, CellIndex node, Axis along) {
    CellIndex end = node;
    ++end[along];
    if (nodes_.is_solid(node) || nodes_.is_solid(end)) return;
    const Axis across = other(along);
    CellIndex cell = node;
    cell[across] = std::min(node[across], mesh_[across].cells() - 1);
    Missed& own = missed_.try_emplace({cell.y, cell.x}, Missed{{body, place}}).first->second;
    const std::optional<CellIndex> next =
        neighbour(mesh_, cell, {across, cell[across] != node[across]});
    own.on_a_side = own.on_a_side || !next;
    if (!next) return;
    own.next.insert({next->y, next->x});
    missed_.try_emplace({next->y, next->x}, Missed{{body, place}})
        .first->second.next.insert({cell.y, cell.x});
  }

  /// Where an edge of an outline crosses the grid lines along an axis.
  void trace(int body, Point from, Point to, Axis along) {
    const Axis across = other(along);
    const std::vector<double>& lines = mesh_[across].faces();
    const std::vector<double>& ends = mesh_[along].faces();
    for (auto line = std::ranges::upper_bound(lines, min(from[across], to[across]));
         line != lines.end() && *line <= max(from[across], to[across]); ++line) {
      const Point place = from + (*line - from[across]) / (to[across] - from[across]) * (to - from);
      if (place[along] <= ends.front() || place[along] >= ends.back()) continue;
      CellIndex node;
      node[across] = static_cast<int>(line - lines.begin());
      node[along] =
          static_cast<int>(std::ranges::upper_bound(ends, place[along]) - ends.begin()) - 1;
      meet(body, place, node, along);
    }
  }

  void sample(int body, const Shape& shape) {
    const int samples = mesh_.cells() <= 20'000'000 ? 16 : 2;
    const int n = mesh_.x.cells();
    std::vector<double> x(mesh_.x.faces().size());
    for (int k = 1; k < samples; ++k) {
      const double offset = 1.0 * k / samples - 0.5;
      for (int i = 0; i < n; ++i) x[static_cast<std::size_t>(i)] = mesh_.x.position(i, offset);
      for (int j = 0; j <= mesh_.y.cells(); ++j) {
        const double line = mesh_.y.face(j);
        shape.each_inside(x.data(), n, line, [&](int i) {
          meet(body, {x[static_cast<std::size_t>(i)], line}, {i, j}, Axis::x);
        });
        if (j == mesh_.y.cells()) break;
        const double y = mesh_.y.position(j, offset);
        shape.each_inside(mesh_.x.faces().data(), n + 1, y, [&](int i) {
          meet(body, {mesh_.x.face(i), y}, {i, j}, Axis::y);
        });
      }
    }
  }

  const SolidNodes& nodes_;
  const Mesh& mesh_;
  std::map<RowAndColumn, Missed> missed_;
};

}  // namespace

std::vector<ThinPart> find_thin_parts(const SolidNodes& nodes) {
  std::vector<ThinPart> parts;
  for (MissedCells missed(nodes); !missed.empty();) {
    if (const std::optional<ThinPart> part = missed.take_chain()) parts.push_back(*part);
  }
  return parts;
}

}  // namespace slipline
