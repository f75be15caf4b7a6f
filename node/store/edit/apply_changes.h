#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/model/equations.h"
#include "common/model/row_changes.h"

namespace treesolve {

struct Applied {
  Equations equations;  // With the old revision. Every row has an id.
  Receipt receipt;      // Its counts and new unknowns.
};

// Rows keep their order, and new ones come last. An unknown that loses its last coefficient stays
// declared. Throws bad input, naming the row, if any change cannot apply.
Applied ApplyChanges(const Equations& equations, const RowChanges& changes);

// The readings alone.
RowChanges ReadingsOf(const RowChanges& changes);

// An update that was accepted, and then the rows whose readings expire.
struct Edit {
  RowChanges changes;
  std::vector<std::string> expired;
};

// What applying each in turn gives, but for the order of the unknowns, at the cost of applying one.
// It does not judge them again, beyond throwing bad input for a row that is not there.
Equations Replay(const Equations& equations, std::span<const Edit> edits);

}  // namespace treesolve
