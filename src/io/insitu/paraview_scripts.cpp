#include "io/insitu/paraview_scripts.hpp"

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/installation.hpp"

namespace slipline::insitu {
namespace {

using Json = nlohmann::json;

/// Neither Interpreter returns anything, so the driver answers in the environment.
constexpr const char* reply_variable = "SLIPLINE_CATALYST_REPLY";

std::string text_of(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// An array by its address. The driver copies it before the command returns.
template <class Value>
Json lent(const std::vector<Value>& values) {
  return {reinterpret_cast<std::uintptr_t>(values.data()), values.size()};
}

Json lent(const std::vector<CellArray>& arrays) {
  Json list = Json::array();
  for (const CellArray& array : arrays)
    list.push_back({array.name, array.components, lent(array.values)});
  return list;
}

Json lent(const Piece& piece, const std::vector<CellArray>& arrays) {
  return {{"domain", piece.domain}, {"whole_extent", piece.whole_extent},
          {"extent", piece.extent}, {"x", lent(piece.x)},
          {"y", lent(piece.y)},     {"ghosts", lent(piece.ghosts)},
          {"arrays", lent(arrays)}};
}

Json lent(const Surfaces& surfaces) {
  Json parts = Json::array();
  for (const Surfaces::Part& part : surfaces.parts)
    parts.push_back({part.name, part.pieces, part.is_body});
  return {{"parts", parts}, {"ends", lent(surfaces.ends)}, {"arrays", lent(surfaces.arrays)}};
}

class ParaViewScripts final : public Backend {
 public:
  ParaViewScripts(std::unique_ptr<Interpreter> paraview, const Setup& setup)
      : paraview_(std::move(paraview)) {
    // A string of JSON is one of Python too.
    paraview_->run(
        fmt::format("import sys; sys.dont_write_bytecode = True; sys.path.append({}); "
                    "import slipline_catalyst.driver",
                    text_of(shipped_folder("catalyst").string())));
    const Json reply = command("start", {{"paths", setup.scripts}, {"fields", setup.drawn}});
    if (const Outcome start = outcome_of(reply); !start.failure.empty())
      throw bad_input("catalyst: {}", start.failure);
    sees_all_ranks_ = reply.at("ranks") == setup.comm.size();
  }
  ~ParaViewScripts() override { paraview_->run("slipline_catalyst.driver.close()"); }
  ParaViewScripts(const ParaViewScripts&) = delete;
  ParaViewScripts& operator=(const ParaViewScripts&) = delete;

  bool sees_all_ranks() const override { return sees_all_ranks_; }

  void set_channels(Channels channels) override {
    std::vector<double> numbers;
    for (const Number& number : channels.numbers) numbers.push_back(number.value);
    const Json arguments{{"piece", lent(channels.piece, channels.arrays)},
                         {"surfaces", lent(channels.surfaces)},
                         {"names", names_of(channels.numbers)},
                         {"numbers", lent(numbers)},
                         {"parameters", channels.parameters}};
    failure_ = outcome_of(command("take", arguments)).failure;
  }

  Outcome load(std::size_t script, StepAndTime now) override {
    return with_data("load", script, now);
  }
  bool wants_data(std::size_t script, StepAndTime now) override {
    return !command("ask", at(script, now)).value("is_idle", false);
  }
  Outcome execute(std::size_t script, StepAndTime now) override {
    return with_data("execute", script, now);
  }
  Outcome finalize(std::size_t script) override {
    return outcome_of(command("finalize", {{"script", script}}));
  }

 private:
  static Json at(std::size_t script, StepAndTime now) {
    return {{"script", script}, {"step", now.step}, {"time", now.time}};
  }

  static Outcome outcome_of(const Json& reply) {
    Outcome outcome{reply.value("failure", ""), {}, reply.value("notices", Names{})};
    outcome.changes = reply.value("changes", ParameterValues{});
    if (reply.contains("stop")) outcome.stop = reply["stop"].get<std::string>();
    return outcome;
  }

  Outcome with_data(std::string_view method, std::size_t script, StepAndTime now) {
    return failure_.empty() ? outcome_of(command(method, at(script, now))) : Outcome{failure_};
  }

  Json command(std::string_view method, const Json& arguments) {
    setenv(reply_variable,
           R"({"failure": "ParaView did not run Slipline's Python code; it must )"
           R"(be built with Python, and have NumPy"})",
           1);
    paraview_->run(fmt::format("slipline_catalyst.driver.serve('{}', {})", method,
                               text_of(text_of(arguments))));
    return Json::parse(environment(reply_variable));
  }

  std::unique_ptr<Interpreter> paraview_;
  bool sees_all_ranks_ = true;
  std::string failure_;  ///< to take the latest data
};

}  // namespace

void prepare_for_replies() {
  setenv(reply_variable, "", 1);
}

std::unique_ptr<Backend> paraview_scripts(std::unique_ptr<Interpreter> paraview,
                                          const Setup& setup) {
  return std::make_unique<ParaViewScripts>(std::move(paraview), setup);
}

}  // namespace slipline::insitu
