#pragma once

#include <string>

namespace slipline {

/// The number of the release, such as "0.2.0".
std::string version();

/// The git commit of this build.
std::string commit();

/// What `slipline --version` prints.
std::string describe_build();

}  // namespace slipline
