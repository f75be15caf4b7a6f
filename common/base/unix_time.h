#pragma once

#include <chrono>

namespace treesolve {

// The seconds since 1970, by a clock that can be set.
inline double UnixTime() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

}  // namespace treesolve
