#include "base/memory_limit.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "base/text.hpp"

namespace slipline {

MemoryLimit memory_limit() {
  MemoryLimit limit{
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)),
      ""};
  // Each line is number:controllers:path. Version 2 of control groups lists no controller.
  std::ifstream groups("/proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    const bool version_2 = controllers.empty();
    if (!version_2 && !contains(split(controllers, ','), "memory")) continue;
    // Slurm limits the job, some levels above the task. A container's own group is the top one.
    for (std::filesystem::path group = path;; group = group.parent_path()) {
      std::ifstream file(version_2
                             ? "/sys/fs/cgroup" + group.string() + "/memory.max"
                             : "/sys/fs/cgroup/memory" + group.string() + "/memory.limit_in_bytes");
      // Of equal limits the outer is the tighter, since more processes share the outer group.
      if (double bytes = 0; file >> bytes && bytes <= limit.bytes) limit = {bytes, group.string()};
      if (!group.has_relative_path()) break;
    }
  }
  return limit;
}

}  // namespace slipline
