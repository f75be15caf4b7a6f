#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/scalars.h"
#include "common/model/equations.h"

namespace treesolve {

// New values for the row with this id, or a new row. What is not given stays as it is.
struct RowChange {
  std::string id;
  std::optional<Complex> reading;  // NaN takes the row's reading away.
  std::optional<double> sigma;     // 0 makes the row exact, and infinity switches it off.
  // Positions in RowChanges::unknowns, and their coefficients. If there is any, the row's
  // coefficients of the rest of that list become 0.
  std::vector<int32_t> columns;
  Scalars coefficients;
  double sigma_percent = 0;  // Of the reading's size, added to `sigma`.
};

// An update to one node's equations, which applies whole or not at all.
struct RowChanges {
  std::vector<std::string> unknowns;
  std::vector<RowChange> rows;
  std::vector<std::string> removed;  // Ids.
  // Each sets its pair, and a value of 0 parts the pair.
  std::vector<Correlation> correlations{};
};

// A reading from a feed, for a row that the node already has.
struct Reading {
  std::string id;
  Complex value;           // NaN takes the row's reading away.
  double age_seconds = 0;  // When it arrived.
};

// A reading that changed nothing.
struct RefusedReading {
  std::string id;
  std::string cause;  // Empty where the node has no such row.
};

// What an update did.
struct Receipt {
  uint64_t revision = 0;  // The node's, afterwards.
  int64_t changed = 0;
  int64_t added = 0;
  int64_t removed = 0;
  std::vector<std::string> new_unknowns;  // Those that the node did not know before.
  bool is_saved = false;                  // It will survive a restart.
};

}  // namespace treesolve
