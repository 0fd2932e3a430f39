#include "app/run/evaluate.hpp"

#include "base/error.hpp"
#include "io/analysis/formula_reader.hpp"
#include "io/case/problem.hpp"
#include "io/output/snapshots.hpp"
#include "mesh/cut_mesh.hpp"
#include "physics/laws/derived.hpp"

namespace slipline {
namespace {

/// Stands in for a solver, with the fields of a snapshot.
class StoredFields final : public SolutionReader {
 public:
  StoredFields(const Grid& grid, std::filesystem::path file)
      : grid_(grid), file_(std::move(file)) {}

  void read(Field& /*state*/, double /*time*/, const Names& names,
            const FieldVisit& visit) override {
    const int width = grid_.cells(Axis::x);
    Names datasets;
    for (const std::string& name : names) datasets.push_back("fields/" + name);
    Field fields(grid_, static_cast<int>(names.size()) + 1);
    read_grid_file(grid_, file_, datasets, [&](std::size_t k, std::span<double> values) {
      for (int j = 0; j < grid_.cells(Axis::y); ++j)
        std::copy_n(values.begin() + std::ptrdiff_t{j} * width, width,
                    fields[j][static_cast<int>(k)]);
    });
    std::vector<const double*> runs(names.size());
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      for (std::size_t k = 0; k < runs.size(); ++k) runs[k] = fields[j][static_cast<int>(k)];
      visit({0, j, width}, runs);
    }
  }

  std::vector<Total<double>> outflow(Field& /*state*/, double /*time*/, SidePlace /*side*/,
                                     const FaceVisit& /*visit*/) override {
    throw std::logic_error("a snapshot has no fluxes");
  }

 private:
  const Grid& grid_;
  std::filesystem::path file_;
};

/// Bodies that have moved are known only by the cells that they fill.
std::shared_ptr<CutMesh> solid_cells_of(const Grid& grid, const std::filesystem::path& snapshot) {
  std::vector<CutMesh::RowOfCells> rows(static_cast<std::size_t>(grid.cells(Axis::y)));
  Field none;
  StoredFields(grid, snapshot).read(none, 0, {"solid"}, [&](Span cells, FieldRuns runs) {
    std::vector<Range>& solid = rows[static_cast<std::size_t>(cells.j)].solid;
    for (int i = 0; i < cells.n; ++i) {
      if (runs[0][i] < 1) continue;
      if (solid.empty() || solid.back().end < i) solid.push_back({i, i});
      solid.back().end = i + 1;
    }
  });
  return std::make_shared<CutMesh>(grid.mesh().cuts->bodies(), std::move(rows));
}

/// The case's definitions, and one for each usual field that the snapshot lacks.
Definitions definitions_for(const Problem& problem, const Names& stored) {
  Definitions definitions = problem.definitions;
  for (const auto& [name, text] :
       derived_formulas(problem.entry, problem.equations, problem.mesh, stored)) {
    if (contains(problem.entry.all_fields(), name) && !contains(stored, name))
      definitions.insert({name, {text, "the field " + name, true}});
  }
  return definitions;
}

/// The arrays along a surface, as read_surfaces names them, with the expression's as `value`.
NamedArrays along_surface(const std::filesystem::path& snapshot, const std::string& surface,
                          Definitions definitions, const Expression& expression, double time) {
  NamedArrays arrays;
  Names variables{"t"};
  std::vector<const std::vector<double>*> columns;
  for (auto& [path, values] : read_arrays(snapshot, "surfaces")) {
    if (!path.starts_with(surface + "/")) continue;
    definitions.erase(variables.emplace_back(path.substr(surface.size() + 1)));
    columns.push_back(&(arrays[path] = std::move(values)));
  }
  if (columns.empty()) throw bad_input("{} has no surface '{}'", snapshot.string(), surface);
  Formula formula(definitions, {expression}, variables);
  std::vector<double> results(columns.front()->size());
  for (std::size_t piece = 0; piece < results.size(); ++piece) {
    std::vector<double> point{time};
    for (const std::vector<double>* column : columns) point.push_back(column->at(piece));
    formula.evaluate(point, &results[piece]);
  }
  arrays[surface + "/value"] = results;
  return arrays;
}

void check_is_free(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored) || std::filesystem::file_size(file, ignored) == 0)
    return;
  throw bad_input("{} exists; give --overwrite to replace it, or another file with -o",
                  file.string());
}

}  // namespace

void evaluate_snapshot(const std::filesystem::path& snapshot, const std::string& expression,
                       const std::string& surface, const std::filesystem::path& file,
                       bool overwrite) {
  if (!overwrite) check_is_free(file);
  GridFileHeader header;
  try {
    header = read_header(snapshot);
    if (header.text("case").empty() || header.fields.empty() ||
        !header.attributes.contains("time") || !header.attributes.contains("step"))
      throw bad_input("it is no snapshot");
  } catch (const Error& error) {
    throw bad_input("cannot read {}: {}", snapshot.string(), error.what());
  }
  Frame frame;
  frame.time = std::get<double>(header.attributes.at("time"));
  frame.step = std::get<std::int64_t>(header.attributes.at("step"));
  frame.parameters = parameters_in(header.attributes);
  Names overrides;
  for (const auto& [name, value] : frame.parameters)
    overrides.push_back(fmt::format("parameters.{}={:.17e}", name, value));
  Names stored;
  for (const auto& field : header.fields) stored.push_back(field.first);

  const Communicator alone(MPI_COMM_SELF);
  Problem problem = parse_case(alone, header.text("case"), "its case", overrides);
  if (has_moving_bodies(problem.mesh) && contains(stored, "solid"))
    problem.mesh.cuts = solid_cells_of(Grid(alone, problem.mesh, 1), snapshot);
  const Grid grid(alone, problem.mesh, 2);
  const Attributes marks{{"command", "evaluate"}, {"expression", expression}};
  if (!surface.empty()) {
    return write_snapshot(grid, file, frame, {}, header.text("case"), marks, Precision::full,
                          along_surface(snapshot, surface, problem.definitions,
                                        {expression, snapshot.string()}, frame.time));
  }
  StoredFields fields(grid, snapshot);
  FormulaReader reader(
      grid, fields,
      {compile_cells(definitions_for(problem, stored), {{expression, snapshot.string()}}, stored,
                     Derivatives::allowed)});
  frame.read = [&](std::string_view /*name*/, std::span<double> values) {
    // A picture leaves out what is not finite, so that is no fault here.
    Field none;
    reader.read(none, frame.time, false, [&](Span cells) {
      std::copy_n(reader.values(0, cells), cells.n,
                  values.begin() + std::ptrdiff_t{cells.j} * cells.n);
    });
  };
  write_snapshot(grid, file, frame, {"value"}, header.text("case"), marks);
}

}  // namespace slipline
