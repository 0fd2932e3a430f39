// How Boundaries fills the ghost cells.
#include "physics/boundaries/boundaries.hpp"

namespace slipline {

template <class Test>
void Boundaries::fill_if(Field& field, Test test) const {
  for (const Edge& edge : edges_) {
    for (const Run& run : edge.runs) {
      if (!test(*run.segment) || run.segment->has_rule()) continue;
      if (edge.normal == Axis::x) {
        fill(field, edge, run, field.stride(Axis::y));
      } else {
        fill(field, edge, run, std::integral_constant<std::ptrdiff_t, 1>());
      }
      if (run.segment->is_one_way) give_way(field, edge, run);
    }
  }
}

/// Given values go first, so that a corner is a wall's copy of them whichever side gives them.
void Boundaries::fill(Field& field) const {
  fill_given(field);
  fill_derived(field);
}

void Boundaries::fill_given(Field& field) const {
  fill_if(field, [](const Segment& segment) { return segment.gives_ghosts; });
}

void Boundaries::fill_derived(Field& field) const {
  for (const bool gives_values : {true, false}) {
    fill_if(field, [gives_values](const Segment& segment) {
      return !segment.gives_ghosts && gives_values == segment.is_opening();
    });
  }
}

template <class Stride>
void Boundaries::fill(Field& field, const Edge& edge, const Run& run, Stride along) const {
  const Segment& segment = *run.segment;
  const std::ptrdiff_t across = field.stride(edge.normal);
  const int start = grid_.global(edge.normal, 0);
  for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
    const int ghost = inside_of(grid_, edge, -1 - layer);
    const int copied = segment.has_no_gradient ? inside_of(grid_, edge, -1) : ghost;
    const int source = grid_.mesh()[edge.normal].image(start + copied) - start;
    int v = 0;
    for (const Role role : roles_) {
      double* to = field[0][first_ + v] + ghost * across;
      const double* from = field[0][first_ + v] + source * across;
      const double* given = edge.values[layer][v];
      const bool is_held = segment.holds(v++);
      if (segment.gives_ghosts || (segment.gives_inflow && !is_held)) {
        for (int k = run.cells.begin; k < run.cells.end; ++k) to[k * along] = given[k];
      } else if (is_held) {
        const double* density = law_->has_density() ? field[0][first_] + source * across : nullptr;
        for (int k = run.cells.begin; k < run.cells.end; ++k) {
          const double at_wall = density != nullptr ? given[k] * density[k * along] : given[k];
          to[k * along] = 2 * at_wall - from[k * along];
        }
      } else {
        const double sign = segment.parity(role, edge.normal);
        for (int k = run.cells.begin; k < run.cells.end; ++k)
          to[k * along] = sign * from[k * along];
      }
    }
  }
}

void Boundaries::give_way(Field& field, const Edge& edge, const Run& run) const {
  const int normal = first_ + GasRows::momentum(edge.normal);
  for (int k = run.cells.begin; k < run.cells.end; ++k) {
    if (!((edge.upper ? 1 : -1) * *cell_beside(grid_, field, edge, k)[normal] > 0)) continue;
    for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer)
      *cell_beside(grid_, field, edge, k, -1 - layer)[normal] *= -1;
  }
}

/// A wall reflects what it holds about its value, and so does an inlet the scalars that it lets in.
/// Nothing diffuses through any other opening. The sides along x come first, so that a corner is
/// reflected about both walls.
void Boundaries::impose_on_diffusion(int j, Range columns, Row w, std::span<const int> variables,
                                     const std::function<ConstRow(int j)>& row_at) const {
  for (const Edge& edge : edges_) {
    const int ghost = inside_of(grid_, edge, -1);
    const bool is_a_row = edge.normal == Axis::y;
    if (is_a_row ? ghost != j : !columns.contains(ghost)) continue;
    const Range along = is_a_row ? columns : Range{j, j + 1};
    const ConstRow given = edge.values[0];
    const double* crossing = given[GasRows::momentum(edge.normal)];
    for (const Run& run : edge.runs) {
      const Segment& segment = *run.segment;
      if (!segment.has_rule() && segment.viscous_dirichlet.empty()) continue;
      const int first = inside_of(grid_, edge);
      const ConstRow inside = !is_a_row            ? w + (first - ghost)
                              : segment.has_rule() ? row_at(first)
                                                   : w;
      int r = 0;
      for (const int v : variables) {
        const auto held = segment.viscous_dirichlet.find(v);
        const bool is_scalar = v >= law_->flow().size();
        for (int k = std::max(along.begin, run.cells.begin); k < std::min(along.end, run.cells.end);
             ++k) {
          const int i = is_a_row ? k : ghost;
          if (held != segment.viscous_dirichlet.end()) {
            w[r][i] = 2 * given[held->second][k] - w[r][i];
          } else if (!segment.has_rule()) {
            break;
          } else if (segment.has_no_gradient || (edge.upper ? crossing[k] > 0 : crossing[k] < 0)) {
            w[r][i] = inside[r][i];
          } else if (is_scalar) {
            w[r][i] = 2 * given[v][k] - inside[r][i];
          }
        }
        ++r;
      }
    }
  }
}

}  // namespace slipline
