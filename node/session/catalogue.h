#pragma once

#include <optional>
#include <string>

#include "common/io/name_lookup.h"
#include "common/model/equations.h"
#include "common/rounds/opening.h"
#include "node/linalg/rows.h"
#include "node/rounds/children.h"
#include "node/session/snapshot.h"

namespace treesolve {

// What changes with the readings.
Revision RevisionOf(const Equations& equations);
// For real equations whose sigmas have changed.
Revision RevisionWithSigmasOf(const Equations& equations);

// Builds a node's answer to Open. The node's own unknowns come first, in the order of its columns,
// so that its rows apply to the start of any vector on its edge.
class Catalogue {
 public:
  explicit Catalogue(const Snapshot& snapshot);

  // Takes in what a child's subtree mentions, and sets the child's positions.
  void Add(Child& child, OpenReply reply);

  // The node's own rows, which were made to be measured, if they are real.
  std::optional<Rows<double>> TakeRows() { return std::move(real_rows_); }

  OpenReply Finish() &&;

 private:
  // Only counts the row once the reply is full.
  void ListSkipped(SkippedRow row, NodeInfo& node);

  OpenReply reply_;
  std::optional<Rows<double>> real_rows_;
  // From the first child on, it holds the unknowns in place of the reply. A leaf needs no index.
  std::optional<NameLookup> unknowns_;
  size_t skipped_listed_ = 0;
  size_t skipped_bytes_ = 0;
};

}  // namespace treesolve
