#include "io/output/summary.hpp"

#include <nlohmann/json.hpp>

#include "base/version.hpp"

namespace slipline {

const char* name(Status status) {
  constexpr std::array names{"finished", "stopped", "failed"};
  return names.at(static_cast<std::size_t>(status));
}

double Summary::cell_steps_per_second() const {
  const double stepping = seconds[static_cast<std::size_t>(Phase::stepping)];
  return steps > 0 ? static_cast<double>(cells) * static_cast<double>(steps) / stepping : 0;
}

std::string Summary::to_json() const {
  using Json = nlohmann::ordered_json;
  Json json{{"title", title},
            {"version", version()},
            {"commit", commit()},
            {"status", name(status)},
            {"steps", steps},
            {"time", time},
            {"cells", cells},
            {"ranks", ranks.x * ranks.y},
            {"rank_grid", {ranks.x, ranks.y}},
            {"repairs", repairs},
            {"retakes", retakes},
            {"notices", notices},
            {"cell_steps_per_second", cell_steps_per_second()},
            {"swept_fraction", swept_fraction},
            {"imbalance", imbalance},
            {"seconds", {{"total", total_seconds}}},
            {"peak_memory_bytes", static_cast<std::int64_t>(peak_memory_bytes)},
            {"errors", Json::object()}};
  for (std::size_t k = 0; k < seconds.size(); ++k) {
    json["seconds"][phase_names.at(k)] = seconds[k];
    json["least_seconds"][phase_names.at(k)] = least_seconds[k];
  }
  for (const FieldError& error : errors) {
    for (const Norm& norm : norms) json["errors"][error.name][norm.name] = error.*norm.value;
  }
  if (!message.empty()) json["message"] = message;
  json["case"] = resolved_case;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace slipline
