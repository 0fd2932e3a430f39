/// The extension module slipline._core: the public C++ classes, through pybind11. Only plain values
/// cross here: text, numbers, and fields as flat runs of doubles. python/slipline/simulation.py
/// makes arrays of those, so one build serves every version of NumPy and of mpi4py.
#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <slipline/slipline.hpp>

#include "app/python/interrupts.hpp"
#include "app/python/roll_call.hpp"
#include "base/error.hpp"
#include "base/libraries.hpp"
#include "base/petsc.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace py = pybind11;

namespace slipline {
namespace {

/// A private copy of a communicator, so that the caller may use or free its own.
class Ranks : public SubCommunicator {
 public:
  /// `handle` is the Fortran one, which is how mpi4py passes any MPI's communicator as a number.
  explicit Ranks(std::optional<MPI_Fint> handle)
      : SubCommunicator(Communicator(handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD), 0) {}
};

Earlier earlier_of(bool resume, bool overwrite) {
  if (resume) return Earlier::resume;
  return overwrite ? Earlier::overwrite : Earlier::refuse;
}

/// A Simulation with what must outlive it.
struct Running {
  /// With no `folder`, it writes nothing.
  Running(Ranks its_ranks, const Case& setup, const std::string& folder, bool resume,
          bool overwrite)
      : ranks(std::move(its_ranks)),
        roll_call(ranks),
        simulation(folder.empty() ? std::make_unique<Simulation>(ranks.get(), setup)
                                  : std::make_unique<Simulation>(
                                        ranks.get(), setup,
                                        RunOptions{folder, earlier_of(resume, overwrite)})) {
    simulation->stop_when([this] { return interrupts != nullptr && interrupts->poll(); });
  }

  /// A traceback may keep this object alive until PETSc has ended.
  void close() {
    if (mpi_has_ended()) {
      std::ignore = simulation.release();
      return;
    }
    roll_call.leave();
    simulation.reset();
  }

  Ranks ranks;
  RollCall roll_call;
  Interrupts* interrupts = nullptr;        ///< while it runs
  std::unique_ptr<Simulation> simulation;  ///< null once closed
};

std::unique_ptr<Libraries> start_libraries() {
  // A script may call from several threads, one at a time.
  auto libraries = std::make_unique<Libraries>(MPI_THREAD_SERIALIZED);
  // Each rank starts PETSc by itself, so that those which run no simulation need not take part.
  if (PetscInitializeCalled == PETSC_FALSE) PETSC_COMM_WORLD = MPI_COMM_SELF;
  libraries->start_petsc();
  if (Communicator(MPI_COMM_WORLD).size() > 1) use_one_blas_thread();
  return libraries;
}

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  check_mpi(MPI_Get_library_version(text.data(), &length));
  return text.data();
}

py::bytearray as_bytes(const std::vector<double>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

/// Other threads of the interpreter go on meanwhile.
template <class Work>
auto without_the_lock(Work work) {
  const py::gil_scoped_release released;
  return work();
}

void run_whole(const Ranks& ranks, const Case& setup, const std::string& folder, bool resume,
               bool overwrite, bool quiet, std::function<bool()> should_stop) {
  Interrupts interrupts(std::move(should_stop));
  const Earlier earlier = earlier_of(resume, overwrite);
  without_the_lock([&] {
    run(ranks.get(), setup, {folder, earlier, quiet, [&] { return interrupts.poll(); }});
    std::fflush(stdout);
  });
  interrupts.raise_on(ranks);
}

void run_simulation(Running& self, std::optional<double> until, std::function<bool()> should_stop) {
  Interrupts interrupts(std::move(should_stop));
  self.interrupts = &interrupts;
  const std::shared_ptr<void> afterwards(nullptr,
                                         [&](void* /*none*/) { self.interrupts = nullptr; });
  without_the_lock([&] { until ? self.simulation->run_until(*until) : self.simulation->run(); });
  interrupts.raise_on(self.ranks);
}

void translate_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    // A message may quote a file that is not UTF-8.
    const py::object message = py::bytes(error.what()).attr("decode")("utf-8", "replace");
    const py::object kind = py::module_::import("slipline.errors").attr("Error");
    PyErr_SetObject(kind.ptr(), kind(message, static_cast<int>(error.status())).ptr());
  }
}

void bind_processes(py::module_& module) {
  module.def("version", [] { return std::string(version()); });
  module.def("mpi_library", mpi_library);
  module.def("await_farewells", RollCall::await_farewells);
  module.def("abort", [](int status) { MPI_Abort(MPI_COMM_WORLD, status); });
  module.def("has_other_ranks",
             [] { return !mpi_has_ended() && Communicator(MPI_COMM_WORLD).size() > 1; });
  py::class_<Libraries>(module, "Libraries").def(py::init(&start_libraries));
  py::class_<Ranks>(module, "Ranks")
      .def(py::init<std::optional<MPI_Fint>>())
      .def_property_readonly("rank", [](const Ranks& self) { return self.rank(); })
      .def("notify", [](const Ranks& self, const Names& notices) { self.notify(notices); })
      .def("from_root",
           [](const Ranks& self, std::string text) {
             self.broadcast(text, 0);
             return text;
           })
      .def("agree", [](const Ranks& self, const std::string& objection) {
        self.agree([&] {
          if (!objection.empty()) throw bad_input("{}", objection);
        });
      });
}

void bind_case(py::module_& module) {
  py::class_<Case>(module, "Case")
      .def_static("load",
                  [](const Ranks& ranks, const std::string& file, const Names& overrides) {
                    return Case::load(ranks.get(), file, overrides);
                  })
      .def_static("parse",
                  [](const Ranks& ranks, const std::string& text, const Names& overrides) {
                    return Case::parse(ranks.get(), text, overrides);
                  })
      .def_property_readonly("name", [](const Case& self) { return py::bytes(self.name()); })
      .def_property_readonly("resolved", &Case::resolved)
      .def_property_readonly("notices", &Case::notices);
  module.def("run", run_whole);
}

void bind_simulation(py::module_& module) {
  const auto axis = [](int number) { return number == 0 ? Axis::x : Axis::y; };
  py::class_<Running>(module, "Simulation")
      .def(py::init<Ranks, const Case&, const std::string&, bool, bool>())
      .def(
          "ranks", [](const Running& self) { return &self.ranks; },
          py::return_value_policy::reference)
      .def("match", [](Running& self, const std::string& action) { self.roll_call.match(action); })
      .def("close", &Running::close)
      .def("run", run_simulation)
      .def("step", [](Running& self) { without_the_lock([&] { self.simulation->step(); }); })
      .def("flush", [](Running& self) { self.simulation->flush(); })
      .def("save", [](const Running& self, const std::string& file,
                      const Names& fields) { self.simulation->save(file, fields); })
      .def("parameters", [](const Running& self) { return self.simulation->parameters(); })
      .def("set_parameter", [](Running& self, const std::string& name,
                               double value) { self.simulation->set_parameter(name, value); })
      .def("surface", [](const Running& self,
                         const std::string& name) { return self.simulation->surface(name); })
      .def("finished", [](const Running& self) { return self.simulation->finished(); })
      .def("time", [](const Running& self) { return self.simulation->time(); })
      .def("steps", [](const Running& self) { return self.simulation->steps(); })
      .def("notices", [](const Running& self) { return self.simulation->notices(); })
      .def("fields", [](const Running& self) { return self.simulation->fields(); })
      .def("faces", [axis](const Running& self,
                           int number) { return as_bytes(self.simulation->faces(axis(number))); })
      .def("block",
           [axis](const Running& self, int number) {
             const Simulation::Block block = self.simulation->block(axis(number));
             return std::pair(block.first, block.first + std::ssize(block.faces) - 1);
           })
      .def("field", [](const Running& self,
                       const std::string& name) { return as_bytes(self.simulation->field(name)); })
      .def("gather",
           [](const Running& self, const std::string& name) {
             return as_bytes(self.simulation->gather(name));
           })
      .def("measure", [](const Running& self,
                         const std::string& name) { return self.simulation->measure(name); })
      .def("set_field", [](Running& self, const std::string& name, const py::buffer& values) {
        const py::buffer_info run = values.request();
        self.simulation->set_field(
            name, {static_cast<const double*>(run.ptr), static_cast<std::size_t>(run.size)});
      });
}

}  // namespace
}  // namespace slipline

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(slipline::translate_error);
  slipline::bind_processes(module);
  slipline::bind_case(module);
  slipline::bind_simulation(module);
}
