#pragma once

#include <vector>

#include "common/transport/link.h"
#include "coordinator/recovery/pruning.h"

namespace treesolve {

// The chains from the root by which a node of `rest` may be reached, the longest first. `rest` is
// what Without leaves of `tree`. Only an orphan that joins has more than one, since it may have
// joined only some of its ancestors.
std::vector<Tree> PathsTo(const Tree& tree, const Tree& rest, int node);

// As Without, but each orphan that joins goes to the nearest ancestor through which it answers.
Tree WithOrphansAdopted(Dialer& dialer, const Tree& tree, const NameSet& absent);

}  // namespace treesolve
