#include "app/run/listing.hpp"

#include <functional>

#include "base/error.hpp"
#include "base/installation.hpp"
#include "io/case/features.hpp"
#include "io/case/reference.hpp"
#include "io/case/text_file.hpp"
#include "io/case/value.hpp"

namespace slipline {
namespace {

std::string list_cases() {
  Names notices;  // the shipped cases have none
  std::string text;
  for (const std::string& name : shipped_names("cases", ".toml")) {
    const std::string file = (shipped_folder("cases") / (name + ".toml")).string();
    const Value document = parse_toml(
        read_text_file(Communicator(MPI_COMM_SELF), file, "cannot read " + file, notices), file);
    const Value* title = document.find("title");
    text += fmt::format("  {:<24}{}\n", name, title != nullptr ? title->text : "");
  }
  return text;
}

struct Topic {
  std::string name;
  std::function<std::string()> list;
};

Topic choices(const char* name, const char* path) {
  return {name, [path] { return list_choices(path); }};
}

}  // namespace

std::string list_topic(const std::string& topic) {
  const std::vector<Topic> topics{
      choices("systems", "equations.system"),
      choices("methods", "scheme.method"),
      choices("limiters", "scheme.limiter"),
      choices("fluxes", "scheme.flux"),
      choices("integrators", "time.integrator"),
      choices("boundaries", "boundary.SIDE.type"),
      {"cases", list_cases},
      {"scripts", [] { return "  " + join(shipped_names("catalyst", ".py"), "\n  ") + "\n"; }},
      {"keys", list_keys}};
  if (topic == "reference") return markdown_keys();
  if (topic == "compatibility") return markdown_compatibility();
  Names sections;
  for (const Topic& known : topics) {
    if (topic.empty() || canonical(topic) == known.name) {
      sections.push_back(known.name + ":\n" + known.list());
    }
  }
  if (sections.empty()) {
    throw bad_input("unknown topic '{}'{} (one of: {}, reference, compatibility)", topic,
                    suggestion(topic, names_of(topics)), join(names_of(topics)));
  }
  return join(sections, "\n");
}

}  // namespace slipline
