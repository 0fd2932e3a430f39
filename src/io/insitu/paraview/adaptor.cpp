// The Interpreter of a ParaView that has development files. This is a module of its own, so that a
// run with no scripts loads neither ParaView nor Python.
#include <vtkPython.h>  // Python.h must come first

#include <vtkCPProcessor.h>
#include <vtkNew.h>
#include <vtkPythonInterpreter.h>
#if __has_include(<vtkMPI.h>)
#include <vtkMPI.h>
#endif

#include <memory>

#include "io/insitu/interpreter.hpp"

namespace slipline::insitu {
namespace {

class LinkedParaView final : public Interpreter {
 public:
  explicit LinkedParaView(MPI_Comm comm) : comm_(comm) {}
  ~LinkedParaView() override { processor_->Finalize(); }
  LinkedParaView(const LinkedParaView&) = delete;
  LinkedParaView& operator=(const LinkedParaView&) = delete;

  bool start() {
#if __has_include(<vtkMPI.h>)
    vtkMPICommunicatorOpaqueComm ranks(&comm_);
    return processor_->Initialize(ranks) != 0;
#else
    static_cast<void>(comm_);
    return processor_->Initialize() != 0;
#endif
  }

  void run(const std::string& code) override {
    vtkPythonInterpreter::Initialize();
    const vtkPythonScopeGilEnsurer lock;
    PyRun_SimpleString(code.c_str());
  }

 private:
  MPI_Comm comm_;
  vtkNew<vtkCPProcessor> processor_;
};

}  // namespace

extern "C" StartParaView slipline_start_paraview;

Interpreter* slipline_start_paraview(MPI_Comm comm) {
  auto paraview = std::make_unique<LinkedParaView>(comm);
  return paraview->start() ? paraview.release() : nullptr;
}

}  // namespace slipline::insitu
