#include "io/output/average_file.hpp"

#include "base/error.hpp"
#include "io/output/grid_file.hpp"

namespace slipline {

bool is_average_file(const std::filesystem::path& file) {
  try {
    std::error_code ignored;
    return std::filesystem::exists(file, ignored) &&
           read_header(file).attributes.contains("average_from");
  } catch (const Error&) {
    return false;
  }
}

}  // namespace slipline
