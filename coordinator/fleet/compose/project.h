#pragma once

#include <filesystem>
#include <string>

#include "coordinator/fleet/containers/services.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {

struct ComposeOptions {
  std::filesystem::path out;
  std::string image = "treesolve";
  bool force = false;
};

// Writes a folder that holds all that Compose needs to run the network: compose.yaml, certificates,
// a copy of each node's equations, which are checked first, and a folder for the results.
Services WriteComposeProject(const NetworkFile& network, const ComposeOptions& options);

}  // namespace treesolve
