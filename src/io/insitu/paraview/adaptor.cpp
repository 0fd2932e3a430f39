// The Backend for ParaView's vtkCPProcessor API, which runs version-2 Python scripts.
#include <vtkPython.h>  // Python.h must come first

#include <vtkCPDataDescription.h>
#include <vtkCPInputDataDescription.h>
#include <vtkCPProcessor.h>
#include <vtkCPPythonPipeline.h>
#include <vtkCPPythonScriptV2Pipeline.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkMPI.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPythonInterpreter.h>
#include <vtkRectilinearGrid.h>
#include <vtkSmartPointer.h>
#include <vtkSmartPyObject.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "io/insitu/backend.hpp"

namespace slipline::insitu {
namespace {

constexpr const char* channel = "grid";

vtkSmartPointer<vtkDoubleArray> to_vtk(const std::vector<double>& values, int components = 1) {
  auto array = vtkSmartPointer<vtkDoubleArray>::New();
  array->SetNumberOfComponents(components);
  array->SetNumberOfTuples(static_cast<vtkIdType>(values.size()) / components);
  std::ranges::copy(values, array->GetPointer(0));
  return array;
}

/// Calls a function of slipline_catalyst.guard, which takes nothing and returns a string.
std::string call_guard(const char* function) {
  const vtkPythonScopeGilEnsurer lock;
  const vtkSmartPyObject module(PyImport_ImportModule("slipline_catalyst.guard"));
  const vtkSmartPyObject result(
      module.GetPointer() != nullptr ? PyObject_CallMethod(module, function, nullptr) : nullptr);
  if (result.GetPointer() == nullptr) {
    PyErr_Print();
    throw std::runtime_error("ParaView's Python modules did not load");
  }
  const char* text = PyUnicode_AsUTF8(result);
  return text != nullptr ? text : "?";
}

/// A pipeline that can load its script without running it, so that a run can refuse a bad script
/// before writing anything.
class Script final : public vtkCPPythonScriptV2Pipeline {
 public:
  static Script* New() { VTK_STANDARD_NEW_BODY(Script); }

  /// The first CoProcess imports and initialises the script and, if that succeeds, asks whether
  /// the script wants data. The answer no ends the call.
  bool load(const std::string& path, vtkCPDataDescription* description) {
    return Initialize(path.c_str()) && (CoProcess(description) != 0 || is_loaded_);
  }
  int RequestDataDescription(vtkCPDataDescription* description) override {
    if (!std::exchange(is_loaded_, true)) return 0;
    return vtkCPPythonScriptV2Pipeline::RequestDataDescription(description);
  }

 private:
  bool is_loaded_ = false;
};

class Adaptor final : public Backend {
 public:
  explicit Adaptor(const Setup& setup)
      : comm_(setup.comm), piece_(setup.piece), paths_(setup.scripts) {
    vtkMPICommunicatorOpaqueComm ranks(&comm_);
    if (processor_->Initialize(ranks) == 0) throw std::runtime_error("ParaView did not start");
    vtkPythonInterpreter::Initialize();
    {
      const vtkPythonScopeGilEnsurer lock;
      const vtkSmartPyObject folder(PyUnicode_DecodeFSDefault(setup.helpers.c_str()));
      PyList_Append(PySys_GetObject("path"), folder);
    }
    call_guard("install");

    description_->AddInput(channel);
    const auto [x0, x1, y0, y1] = piece_.whole_extent;
    input()->SetWholeExtent(x0, x1, y0, y1, 0, 0);
  }

  ~Adaptor() override {
    scripts_.clear();
    processor_->Finalize();
  }
  Adaptor(const Adaptor&) = delete;
  Adaptor& operator=(const Adaptor&) = delete;

  /// A new data set each time: ParaView may still hold the last data set.
  void set_fields(std::vector<CellArray> arrays, std::vector<Number> numbers) override {
    vtkNew<vtkRectilinearGrid> grid;
    const auto [x0, x1, y0, y1] = piece_.extent;
    grid->SetExtent(x0, x1, y0, y1, 0, 0);
    grid->SetXCoordinates(to_vtk(piece_.x));
    grid->SetYCoordinates(to_vtk(piece_.y));
    grid->SetZCoordinates(to_vtk({0.0}));
    for (const CellArray& array : arrays) {
      const auto values = to_vtk(array.values, array.components);
      values->SetName(array.name.c_str());
      grid->GetCellData()->AddArray(values);
    }
    for (const Number& number : numbers) {
      const auto value = to_vtk({number.value});
      value->SetName(number.name.c_str());
      grid->GetFieldData()->AddArray(value);
    }
    if (piece_.extent != piece_.owned_extent) {
      std::ranges::copy(piece_.ghost_marks(), grid->AllocateCellGhostArray()->GetPointer(0));
    }
    input()->SetGrid(grid);
  }

  std::string load(std::size_t script, Moment now) override {
    if (vtkCPPythonPipeline::DetectScriptVersion(paths_[script].c_str()) == 1) {
      return "it is a version-1 script; write it again with ParaView's Save Catalyst State";
    }
    // ParaView warns if a script first runs at the very time at which it was loaded.
    set_moment({now.step, std::nextafter(now.time, -1.0)});
    scripts_.push_back(vtkSmartPointer<Script>::New());
    return outcome(scripts_.back()->load(paths_[script], description_));
  }

  bool wants_data(std::size_t script, Moment now) override {
    set_moment(now);
    description_->ResetInputDescriptions();
    if (scripts_[script]->RequestDataDescription(description_) != 0) return true;
    error_ = call_guard("take_error");
    return !error_.empty();
  }

  std::string execute(std::size_t script, Moment now) override {
    set_moment(now);
    return outcome(scripts_[script]->CoProcess(description_) != 0);
  }

  std::string finalize(std::size_t script) override {
    return outcome(scripts_[script]->Finalize() != 0);
  }

 private:
  vtkCPInputDataDescription* input() { return description_->GetInputDescriptionByName(channel); }
  void set_moment(Moment now) { description_->SetTimeData(now.time, now.step); }

  std::string outcome(bool succeeded) {
    std::string error = call_guard("take_error");
    if (!error_.empty()) error = std::exchange(error_, {});
    return succeeded || !error.empty() ? error : "ParaView gave no reason";
  }

  MPI_Comm comm_;
  Piece piece_;
  std::vector<std::string> paths_;
  vtkNew<vtkCPProcessor> processor_;
  vtkNew<vtkCPDataDescription> description_;
  std::vector<vtkSmartPointer<Script>> scripts_;
  std::string error_;  ///< raised in wants_data, for execute to report
};

}  // namespace

extern "C" Create slipline_insitu_create;

Backend* slipline_insitu_create(const Setup& setup) {
  return new Adaptor(setup);
}

}  // namespace slipline::insitu
