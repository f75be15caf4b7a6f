#pragma once

#include <array>
#include <csignal>

namespace treesolve {

// While this object lives, Ctrl-C and SIGTERM ask the command to finish instead of killing it. If
// it does not, another a second or more later kills it. There is one at a time.
class Interruption {
 public:
  Interruption();
  ~Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  static bool Requested();

 private:
  static constexpr std::array kSignals{SIGINT, SIGTERM};
  std::array<struct sigaction, kSignals.size()> previous_{};
};

}  // namespace treesolve
