#pragma once

#include <string>

namespace slipline {

/// What `slipline list TOPIC` prints; every topic if `topic` is empty.
std::string list_topic(const std::string& topic);

}  // namespace slipline
