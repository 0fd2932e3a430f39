#include "base/installation.hpp"

#include <dlfcn.h>

#include <algorithm>

namespace slipline {
namespace {

/// The library lies in <prefix>/lib.
const std::filesystem::path& prefix() {
  static const std::filesystem::path folder = [] {
    Dl_info library{};
    dladdr(reinterpret_cast<void*>(&insitu_module), &library);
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

std::filesystem::path insitu_module(InsituApi api) {
  return prefix() / "lib/slipline" /
         (api == InsituApi::paraview ? "libslipline_catalyst.so" : "libslipline_catalyst2.so");
}

}  // namespace slipline
