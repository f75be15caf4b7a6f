#pragma once

#include <string>

#include "common/model/tree.h"
#include "coordinator/fleet/containers/services.h"

namespace treesolve {

// A NetworkPolicy for each party, as YAML. They allow DNS, the coordinator's calls to the nodes,
// and the calls along the tree's edges and those that adoption makes, each in its own direction.
std::string FormatPolicies(const Tree& tree, const Services& services);

}  // namespace treesolve
