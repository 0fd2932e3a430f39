#include "base/installation.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>

namespace slipline {
namespace {

/// The library lies in <prefix>/lib.
const std::filesystem::path& prefix() {
  static const std::filesystem::path folder = [] {
    Dl_info library{};
    dladdr(reinterpret_cast<void*>(&paraview_module), &library);
    std::error_code ignored;
    std::filesystem::path up = std::filesystem::canonical(library.dli_fname, ignored).parent_path();
    for ([[maybe_unused]] const auto& part : std::filesystem::path(SLIPLINE_FOLDER))
      up = up.parent_path();
    return up;
  }();
  return folder;
}

}  // namespace

std::filesystem::path shipped_folder(std::string_view kind) {
  return prefix() / "share/slipline" / kind;
}

Names shipped_names(std::string_view kind, std::string_view extension) {
  Names names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(shipped_folder(kind), ignored)) {
    if (entry.path().extension() == extension) names.push_back(entry.path().stem().string());
  }
  std::ranges::sort(names);
  return names;
}

std::filesystem::path paraview_module() {
  return prefix() / "lib/slipline/libslipline_catalyst.so";
}

std::string environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr ? value : "";
}

}  // namespace slipline
