#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace slipline {

enum class ExitStatus { success = 0, bad_input = 2, numerical_failure = 3, io_failure = 4 };

/// A failure that the user can act on. Every rank throws it at the same point, so it is reported
/// once and nothing hangs; code that may fail on some ranks only runs inside Communicator::agree.
class Error : public std::runtime_error {
 public:
  Error(ExitStatus status, const std::string& message)
      : std::runtime_error(one_line(message)), status_(status) {}

  ExitStatus status() const { return status_; }

 private:
  /// A message may quote input with any characters in it.
  static std::string one_line(std::string message) {
    for (char& c : message) {
      if (static_cast<unsigned char>(c) < ' ') c = ' ';
    }
    return message;
  }

  ExitStatus status_;
};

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
