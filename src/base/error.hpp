#pragma once

#include <fmt/format.h>

#include <slipline/error.hpp>
#include <utility>

namespace slipline {

// Code that may fail on some ranks only runs inside Communicator::agree.

template <class... Args>
Error bad_input(fmt::format_string<Args...> format, Args&&... args) {
  return {ExitStatus::bad_input, fmt::format(format, std::forward<Args>(args)...)};
}

template <class... Args>
Error numerical_failure(fmt::format_string<Args...> format, Args&&... args) {
  return {ExitStatus::numerical_failure, fmt::format(format, std::forward<Args>(args)...)};
}

template <class... Args>
Error io_failure(fmt::format_string<Args...> format, Args&&... args) {
  return {ExitStatus::io_failure, fmt::format(format, std::forward<Args>(args)...)};
}

}  // namespace slipline
