#pragma once

#include <stdexcept>
#include <string>

namespace slipline {

enum class ExitStatus { success = 0, bad_input = 2, numerical_failure = 3, io_failure = 4 };

/// A failure that the user can act on. Every rank throws it at the same point, so it can be
/// reported once and nothing hangs.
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

}  // namespace slipline
