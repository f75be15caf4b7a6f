#pragma once

#include <string>
#include <vector>

#include "common/model/tree.h"

namespace treesolve {

// For each node, a distinct name of 41 characters at most that is safe as a host name, a folder, a
// Compose service and a Kubernetes object. One that needs changing gets a checksum, not a number,
// so that a node keeps its service, and with it its volume, when others come and go.
std::vector<std::string> ServiceNamesOf(const Tree& tree);

}  // namespace treesolve
