#include "case/shipped.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace slipline {

namespace fs = std::filesystem;

fs::path shipped_cases_folder() {
  std::error_code ignored;
  const fs::path program = fs::read_symlink("/proc/self/exe", ignored);
  return fs::weakly_canonical(program.parent_path() / "../share/slipline/cases", ignored);
}

Names shipped_cases() {
  Names names;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(shipped_cases_folder(), ignored)) {
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
  }
  std::ranges::sort(names);
  return names;
}

fs::path find_case(const Communicator& comm, const std::string& name) {
  return comm.from_root([&] {
    const fs::path path(name);
    std::error_code ignored;
    if (path.has_parent_path() || fs::is_regular_file(path, ignored)) return name;
    const std::string stem = path.extension() == ".toml" ? path.stem().string() : name;
    if (contains(shipped_cases(), canonical(stem))) {
      return (shipped_cases_folder() / (canonical(stem) + ".toml")).string();
    }
    if (fs::exists(path, ignored)) return name;
    const bool lacks_extension = fs::exists(name + ".toml", ignored);
    throw bad_input("{} is neither a file nor a shipped case{}", name,
                    suggestion(stem, lacks_extension ? Names{name + ".toml"} : shipped_cases()));
  });
}

}  // namespace slipline
