#include "case/shipped.hpp"

#include "core/error.hpp"
#include "core/installation.hpp"

namespace slipline {

namespace fs = std::filesystem;

fs::path find_case(const Communicator& comm, const std::string& name) {
  return comm.from_root([&] {
    const fs::path path(name);
    std::error_code ignored;
    if (path.has_parent_path() || fs::is_regular_file(path, ignored)) return name;
    if (fs::is_regular_file(name + ".toml", ignored)) return name + ".toml";
    const Names shipped = shipped_names("cases", ".toml");
    const std::string stem = path.extension() == ".toml" ? path.stem().string() : name;
    if (contains(shipped, canonical(stem))) {
      return (shipped_folder("cases") / (canonical(stem) + ".toml")).string();
    }
    if (fs::exists(path, ignored)) return name;

    throw bad_input("{} is neither a file nor a shipped case{}", name, suggestion(stem, shipped));
  });
}

}  // namespace slipline
