#pragma once

#include <string>

#include "coordinator/fleet/containers/services.h"
#include "coordinator/fleet/kubernetes/delivery.h"

// The objects that run a party, as YAML. `machine` is the host name that it is pinned to, or empty.

namespace treesolve {

// A StatefulSet of one pod, and a Service if anyone dials it.
std::string FormatNodeWorkload(const Service& node, const PodFiles& delivery,
                               const std::string& image, const std::string& machine);

// A Deployment of `treesolve serve`, and its Service.
std::string FormatCoordinatorWorkload(const Service& coordinator, const std::string& image,
                                      const std::string& machine);

}  // namespace treesolve
