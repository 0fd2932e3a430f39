#pragma once

#include <array>
#include <string>

#include "mesh/mesh.hpp"

namespace slipline {

/// One of the four sides of the domain, or of a cell.
struct SidePlace {
  Axis normal = Axis::x;
  bool upper = false;

  bool operator==(const SidePlace&) const = default;
};

inline constexpr std::array<SidePlace, 4> all_sides{
    {{Axis::x, false}, {Axis::x, true}, {Axis::y, false}, {Axis::y, true}}};

/// The position of a side in all_sides.
inline std::size_t index(SidePlace side) {
  return 2 * index(side.normal) + (side.upper ? 1 : 0);
}

inline std::string side_name(SidePlace side) {
  return std::array{"left", "right", "bottom", "top"}[index(side)];
}

/// As "boundary.left".
inline std::string side_key(SidePlace side) {
  return "boundary." + side_name(side);
}

/// The middle of the face of a side beside the mesh's cell `along`.
inline PerAxis<double> face_of_side(const Mesh& mesh, SidePlace side, int along) {
  PerAxis<double> middle{};
  middle[side.normal] = mesh[side.normal].face(side.upper ? mesh[side.normal].cells() : 0);
  middle[other(side.normal)] = mesh[other(side.normal)].center(along);
  return middle;
}

}  // namespace slipline
