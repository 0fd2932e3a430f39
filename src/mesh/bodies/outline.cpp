#include "mesh/bodies/outline.hpp"

#include <numeric>

#include "base/error.hpp"

namespace slipline {
namespace {

/// A loop is a sliver if its mean width is below this share of the outline's length.
constexpr double sliver_width = 1e-4;

bool separates(Point from, Point to, Point one, Point another) {
  const double first = cross(to - from, one - from);
  const double second = cross(to - from, another - from);
  return (first < 0 && second > 0) || (first > 0 && second < 0);
}

double area_of(const Outline& loop) {
  double twice = 0;
  for (std::size_t k = 2; k < loop.size(); ++k)
    twice += cross(loop[k - 1] - loop[0], loop[k] - loop[0]);
  return 0.5 * abs(twice);
}

double perimeter_of(const Outline& loop) {
  double sum = 0;
  for (std::size_t k = 0; k < loop.size(); ++k) sum += norm(loop[(k + 1) % loop.size()] - loop[k]);
  return sum;
}

/// Two edges that meet, by the corners that they start from.
struct Meeting {
  std::size_t first;
  std::size_t second;
  Point place;
  bool is_a_corner;
};

/// Only edges whose ranges of x overlap can meet.
template <class Same>
std::optional<Meeting> find_meeting(const Outline& outline, Same same) {
  std::vector<std::size_t> edges(outline.size());
  std::iota(edges.begin(), edges.end(), 0);
  const auto end_of = [&](std::size_t k) { return outline[(k + 1) % outline.size()]; };
  const auto least_x = [&](std::size_t k) { return min(outline[k].x, end_of(k).x); };
  std::ranges::stable_sort(edges, {}, least_x);
  for (auto edge = edges.begin(); edge != edges.end(); ++edge) {
    const Point a = outline[*edge];
    const Point b = end_of(*edge);
    for (auto later = edge + 1; later != edges.end() && least_x(*later) <= max(a.x, b.x); ++later) {
      const Point c = outline[*later];
      const Point d = end_of(*later);
      const auto [first, second] = std::minmax(*edge, *later);
      if (same(a, c)) return Meeting{first, second, a, true};
      if (separates(a, b, c, d) && separates(c, d, a, b))
        return Meeting{first, second, a + cross(c - a, d - c) / cross(b - a, d - c) * (b - a),
                       false};
    }
  }
  return std::nullopt;
}

}  // namespace

std::string tidy_outline(Outline& outline) {
  double rounding = 0;
  for (const Point point : outline)
    rounding = max(rounding, 1e-13 * max(abs(point.x), abs(point.y)));
  const auto same = [=](Point a, Point b) {
    return max(abs(a.x - b.x), abs(a.y - b.y)) <= rounding;
  };
  for (;;) {
    outline.erase(std::unique(outline.begin(), outline.end(), same), outline.end());
    if (outline.size() > 1 && same(outline.front(), outline.back())) outline.pop_back();
    if (outline.size() < 3)
      return fmt::format("needs at least 3 different points, and has {}", outline.size());
    const std::optional<Meeting> meeting = find_meeting(outline, same);
    if (!meeting) return area_of(outline) == 0 ? "encloses nothing" : "";

    const auto [first, second, place, is_a_corner] = *meeting;
    const auto after = [&](std::size_t k) {
      return outline.begin() + static_cast<std::ptrdiff_t>(k) + 1;
    };
    Outline smaller(after(first), after(second));
    Outline larger(after(second), outline.end());
    larger.insert(larger.end(), outline.begin(), after(first));
    smaller.push_back(place);
    larger.push_back(place);
    if (area_of(smaller) > area_of(larger)) std::swap(smaller, larger);
    const double length = perimeter_of(smaller);
    if (2 * area_of(smaller) <= sliver_width * perimeter_of(larger) * length &&
        length < 0.2 * perimeter_of(larger)) {
      outline = std::move(larger);
    } else if (is_a_corner) {
      return fmt::format("passes twice through x = {:.6g}, y = {:.6g}", place.x, place.y);
    } else {
      return fmt::format("crosses itself at x = {:.6g}, y = {:.6g}, after its points {} and {}",
                         place.x, place.y, first + 1, second + 1);
    }
  }
}

}  // namespace slipline
