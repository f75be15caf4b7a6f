#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "coordinator/fleet/containers/services.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {

struct KubernetesOptions {
  std::filesystem::path out;
  std::string image = "treesolve";
  std::string namespace_name;               // Empty for kubectl's current one.
  std::map<std::string, std::string> pins;  // A machine's host name, by the party that runs there.
  bool force = false;
};

struct Manifests {
  Services services;
  std::vector<std::string> uploads;  // The nodes whose equations are too large for a ConfigMap.
};

// Writes a folder for `kubectl apply -k`, with certificates and a copy of each node's equations,
// which are checked first.
Manifests WriteManifests(const NetworkFile& network, const KubernetesOptions& options);

}  // namespace treesolve
