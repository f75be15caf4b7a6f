#pragma once

#include <string>
#include <vector>

#include "coordinator/fleet/containers/services.h"
#include "coordinator/fleet/kubernetes/delivery.h"

namespace treesolve {

inline constexpr const char* kWorkloadsFile = "workloads.yaml";
inline constexpr const char* kPoliciesFile = "policies.yaml";
inline constexpr const char* kSecretsFile = "secrets.yaml";
inline constexpr const char* kCustomFolder = "custom";

// The file that `kubectl apply -k` starts from. It makes the ConfigMaps out of the data folders.
std::string FormatKustomization(const Services& services, const std::vector<PodFiles>& deliveries,
                                const std::string& namespace_name);

// The first contents of the kustomization that is the user's to edit: examples, commented out.
std::string CustomKustomization();

}  // namespace treesolve
