#pragma once

#include "common/model/row_changes.h"

namespace treesolve {

// Throws bad input for an update that would make no sense for any equations.
void CheckChanges(const RowChanges& changes);

}  // namespace treesolve
