#include "io/case/shipped.hpp"

#include "base/error.hpp"
#include "base/installation.hpp"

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

fs::path copy_shipped_case(const Communicator& comm, const std::string& name,
                           const fs::path& file) {
  return comm.from_root([&] {
    const Names shipped = shipped_names("cases", ".toml");
    const std::string stem =
        canonical(name.ends_with(".toml") ? fs::path(name).stem().string() : name);
    if (!contains(shipped, stem)) {
      throw bad_input("{} is not a shipped case{} (see slipline list cases)", name,
                      suggestion(stem, shipped));
    }
    std::error_code error;
    const fs::path copy =
        file.empty() || fs::is_directory(file, error) ? file / (stem + ".toml") : file;
    if (fs::exists(fs::symlink_status(copy, error)))
      throw bad_input("{} exists already; name another file after the case", copy.string());
    // An installation may be read-only, and the copy is there to be edited.
    if (fs::copy_file(shipped_folder("cases") / (stem + ".toml"), copy, error))
      fs::permissions(copy, fs::perms::owner_write, fs::perm_options::add, error);
    if (error) throw io_failure("cannot write {}: {}", copy.string(), error.message());
    return copy.string();
  });
}

}  // namespace slipline
