#pragma once

#include <string>

#include "coordinator/cli/command.h"
#include "coordinator/cli/setters.h"

// The arguments that the commands which write a folder have in common.

namespace treesolve {

inline Argument ForceArgument(bool& force) {
  return {"--force", "", "Replace files that were edited, or that treesolve did not write",
          Into(force)};
}

inline Argument BasePortArgument(int& port) {
  return {"--base-port", "PORT", "The first node's port (default " + std::to_string(port) + ")",
          Into(port)};
}

}  // namespace treesolve
