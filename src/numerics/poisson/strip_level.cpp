#include "numerics/poisson/strip_level.hpp"

#include <numeric>

namespace slipline {
namespace {

/// The numbers that the ends of a strip take up in a line.
constexpr int ends_pitch = std::max(lanes, 2);

/// The value on a face that lets as much flow out of one cell as into the next.
Port port_at_face(const AxisLaplacian& along, int face) {
  const int below = along.axis.image(face - 1);
  const double lower = along.half_link(below, true);
  const double upper = along.half_link(face, false);
  return {{below, face}, {lower / (lower + upper), upper / (lower + upper)}};
}

}  // namespace

StripLevel::StripLevel(const StripLayout& layout, int level, double shift)
    : layout_(layout), level_(level), is_top_(level + 1 == layout.plan.levels()) {
  const AxisLaplacian& along = layout.laplacian.x;
  const std::vector<Range> strips = layout.plan.strips(level, layout.place.x);
  const SubCommunicator sharing(layout.all, strips.front().begin, layout.all.rank());
  std::vector<StripModes> modes(strips.size());
  layout.all.agree([&] {
    for (std::size_t k = 0; k < strips.size(); ++k) modes[k] = modes_of(strips[k], sharing);
  });

  std::vector<double> eigenvalues;
  std::vector<int> ports;
  std::vector<int> ends;
  for (std::size_t k = 0; k < strips.size(); ++k) {
    for (std::vector<double>* values : {&modes[k].eigenvalues, &modes[k].at_ports})
      check_mpi(MPI_Bcast(values->data(), static_cast<int>(values->size()), MPI_DOUBLE, 0,
                          sharing.get()));
    add_strip(strips[k], modes[k], eigenvalues);
    std::ranges::copy(port_faces(strips[k]), std::back_inserter(ports));
    for (const int face : {strips[k].begin, strips[k].end})
      ends.push_back(is_top_ || (!along.axis.periodic() && face % along.cells() == 0) ? -1 : face);
    ends.resize((k + 1) * ends_pitch, -1);
  }
  const Range rows = layout.block.y;
  for (int j = rows.begin; j < rows.end; ++j) heights_.push_back(layout.laplacian.y.mass(j));
  ports_ = RowBuffer(1, static_cast<int>(ports.size()), rows.size());
  ends_ = RowBuffer(1, static_cast<int>(ends.size()), rows.size());
  if (!is_top_) kept_ = RowBuffer(1, this->modes(), rows.size());
  sums_ = RowBuffer(1, strips_.front().modes.size(), rows_at_once);
  port_faces_ = FaceLink(layout, level, ports, lines_of(ports_).pitch);
  end_faces_ = FaceLink(layout, level, ends, lines_of(ends_).pitch);
  lines_.emplace(layout.laplacian.y, rows,
                 SlabRing{layout.column, layout.place.y, std::identity(),
                          layout.laplacian.y.axis.periodic(), 1, false},
                 std::move(eigenvalues), 1, shift);
}

std::vector<int> StripLevel::port_faces(Range strip) const {
  if (level_ == 0) return {};
  const int first = strip.begin + (is_top_ && layout_.laplacian.x.axis.periodic() ? 0 : 1);
  const std::vector<int>& faces = layout_.plan.edges(level_ - 1);
  return {std::ranges::lower_bound(faces, first), std::ranges::lower_bound(faces, strip.end)};
}

/// One rank decides, since eigenvectors are not unique. The others only make room for its answer.
StripModes StripLevel::modes_of(Range strip, const Communicator& comm) const {
  const AxisLaplacian& along = layout_.laplacian.x;
  std::vector<Port> ports;
  for (int i = strip.begin; level_ == 0 && i < strip.end; ++i) ports.push_back({{i, i}, {1, 0}});
  for (const int face : port_faces(strip)) ports.push_back(port_at_face(along, face));
  for (const auto& [i, upper] : {std::pair{strip.begin, false}, {strip.end - 1, true}})
    ports.push_back({{i, i}, {along.half_link(i, upper), 0}});
  if (comm.is_root())
    return find_strip_modes(along, strip, is_top_ && along.axis.periodic(), ports);
  const auto count = static_cast<std::size_t>(strip.size());
  return {std::vector<double>(count), std::vector<double>(count * ports.size())};
}

/// The modes are dealt out in turn, so that each rank gets as few of those that reach far along y.
/// A mode that only fills a batch is seen by no port.
void StripLevel::add_strip(Range strip, const StripModes& modes, std::vector<double>& eigenvalues) {
  const Range blocks = layout_.plan.blocks_of(strip);
  const int first = layout_.place.x - blocks.begin;
  const int count = round_up((strip.size() - first + blocks.size() - 1) / blocks.size(), lanes);
  const int ports = static_cast<int>(modes.at_ports.size()) / strip.size() - 2;
  const int port = strips_.empty() ? 0 : strips_.back().ports.end;
  const auto mode = static_cast<int>(eigenvalues.size());
  Strip& own = strips_.emplace_back(Strip{{port, port + ports},
                                          {mode, mode + count},
                                          {ports, count},
                                          {count, ports},
                                          {2, count},
                                          {count, ends_pitch}});
  for (int k = 0; k < count; ++k) {
    const int chosen = first + k * blocks.size();
    const bool is_real = chosen < strip.size();
    eigenvalues.push_back(is_real ? modes.eigenvalues[chosen]
                                  : 4 / square(layout_.laplacian.x.axis.width(strip.begin)));
    for (int p = 0; is_real && p < ports + 2; ++p) {
      const double value = modes.at_ports[static_cast<std::size_t>(chosen) * (ports + 2) + p];
      if (p < ports) own.to_modes[p][k] = own.to_ports[k][p] = value;
      if (p >= ports) own.at_ends[p - ports][k] = own.to_ends[k][p - ports] = value;
    }
  }
}

const StripLevel::Strip& StripLevel::strip_with(int port) const {
  return *std::ranges::upper_bound(strips_, port, {},
                                   [](const Strip& strip) { return strip.ports.end; });
}

template <class Take>
void StripLevel::solve(const Cells& cells, bool has_ends, RowBuffer& spectra, Take take) {
  if (cells.columns && cells.columns->size() <= 0) return;
  const auto number_of = [&](int port) {
    return static_cast<int>(&strip_with(port) - strips_.data());
  };
  const Range chosen =
      cells.columns ? Range{number_of(cells.columns->begin), number_of(cells.columns->end - 1) + 1}
                    : Range{0, static_cast<int>(strips_.size())};
  auto spot = cells.spots.begin();
  const auto fill = [&](Range rows) {
    const ConstLines sources = level_ > 0      ? ConstLines(lines_of(ports_).from(rows.begin))
                               : cells.sources ? cells.sources(rows)
                                               : ConstLines();
    for (int k = chosen.begin; k < chosen.end; ++k) {
      const Strip& strip = strips_[k];
      const Lines modes = lines_of(spectra).from(rows.begin, strip.modes.begin);
      if (has_ends) {
        strip.at_ends.multiply(lines_of(ends_).from(rows.begin, ends_pitch * k), modes,
                               rows.size());
      } else if (sources.data != nullptr) {
        strip.to_modes.multiply(sources.from(0, strip.ports.begin), modes, rows.size());
      } else {
        for (int j = 0; j < rows.size(); ++j) std::fill_n(modes[j], strip.modes.size(), 0.0);
      }
    }
    for (; spot != cells.spots.end() && spot->j < rows.end; ++spot) {
      const Strip& strip = strip_with(spot->i);
      const double* shape = strip.to_modes[spot->i - strip.ports.begin];
      double* modes = spectra[spot->j][0] + strip.modes.begin;
      for (int k = 0; k < strip.modes.size(); k += lanes)
        store(modes + k, load(modes + k) + spot->value * load(shape + k));
    }
  };
  lines_->solve(spectra, {strips_[chosen.begin].modes.begin, strips_[chosen.end - 1].modes.end},
                rows_at_once, fill, [&](Range rows) {
                  for (int k = chosen.begin; k < chosen.end; ++k)
                    take(strips_[k], k, rows,
                         lines_of(spectra).from(rows.begin, strips_[k].modes.begin));
                });
}

void StripLevel::integrate_along_y(RowBuffer& lines, int count) const {
  for (int j = 0; j < std::ssize(heights_); ++j) {
    double* line = lines[j][0];
    for (int k = 0; k < count; k += lanes) store(line + k, heights_[j] * load(line + k));
  }
}

void StripLevel::take_sources(const double* faces) {
  if (level_ > 0) port_faces_.fetch(faces, ports_[0][0]);
}

void StripLevel::reduce(const Cells& cells, RowBuffer& spectra, double* faces) {
  const int count = ends_pitch * static_cast<int>(strips_.size());
  for (int j = 0; cells.columns && j < std::ssize(heights_); ++j)
    std::fill_n(ends_[j][0], count, 0.0);
  solve(cells, false, cells.columns ? spectra : kept_,
        [&](const Strip& strip, int k, Range rows, Lines modes) {
          strip.to_ends.multiply(modes, lines_of(ends_).from(rows.begin, ends_pitch * k),
                                 rows.size());
        });
  integrate_along_y(ends_, count);
  end_faces_.add_back(ends_[0][0], faces);
}

void StripLevel::expand(const Cells& cells, bool is_whole, RowBuffer& spectra, double* faces,
                        Lines solution) {
  if (!is_top_) {
    // An end at a wall gets no value.
    for (int j = 0; j < std::ssize(heights_); ++j)
      ends_[j][0][0] = ends_[j][0][ends_pitch * (strips_.size() - 1) + 1] = 0;
    end_faces_.fetch(faces, ends_[0][0]);
  }
  if (level_ > 0) solution = lines_of(ports_);
  solve(cells, !is_top_, spectra, [&](const Strip& strip, int /*k*/, Range rows, Lines modes) {
    if (solution.data == nullptr) return;
    if (is_whole && !is_top_) {
      const Lines kept = lines_of(kept_).from(rows.begin, strip.modes.begin);
      transform({modes.data, modes.pitch}, {kept.data, kept.pitch}, sums_[0], rows.size(),
                strip.modes.size(), std::plus());
      modes = lines_of(sums_);
    }
    strip.to_ports.multiply(modes, solution.from(rows.begin, strip.ports.begin), rows.size());
  });
  if (level_ == 0) return;
  integrate_along_y(ports_, strips_.back().ports.end);
  port_faces_.add_back(ports_[0][0], faces);
}

double StripLevel::value_at(int i, int j, bool is_whole, const RowBuffer& spectra) const {
  const Strip& strip = strip_with(i);
  const auto value = [&](const RowBuffer& part) {
    const double* modes = part[j][0] + strip.modes.begin;
    return std::inner_product(modes, modes + strip.modes.size(),
                              strip.to_modes[i - strip.ports.begin], 0.0);
  };
  return value(spectra) + (is_whole && !is_top_ ? value(kept_) : 0);
}

}  // namespace slipline
