#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/model/tree.h"
#include "common/rounds/impairment.h"
#include "common/rounds/round.h"

namespace treesolve {

enum class SkipReason { kMissing, kOff, kExpired };

// A row that a solve leaves out.
struct ExcludedRow {
  std::string node;  // Empty for any node.
  std::string id;
};

// For how many seconds a node may be silent. By default, a frozen one is noticed within 3.
inline constexpr double kDefaultPatience = 2.5;
inline constexpr double kLeastPatience = 0.1;
inline constexpr double kMostPatience = 3600;

// What holds for a whole solve, at every node.
struct SolveSettings {
  // Each node clamps its estimate to these after its Kaczmarz update.
  std::optional<double> lower;
  std::optional<double> upper;
  // For impaired Kaczmarz rounds.
  Injection injection;
  Wire wire = Wire::kF64;
  std::vector<ExcludedRow> excluded;
  bool watch = false;             // Nodes say when their equations have changed.
  bool prepared_notices = false;  // And may then send the forward substitution; see Notice.
  // The caller asks only whether the nodes answer, so they offer no rows.
  bool liveness_probe = false;
  double patience = kDefaultPatience;
};

// Asks a node to join a solve, and to bring in its descendants.
struct OpenRequest {
  Tree tree;  // Its root is the node that is asked.
  SolveSettings settings;
  bool takes_levels = true;  // The columns' sizes may come back rounded, to save bytes.
};

// A row that has no usable reading.
struct SkippedRow {
  std::string id;
  SkipReason reason = SkipReason::kMissing;
};

// What one node says of its own equations. Sizes are taken after each row is divided by its sigma.
struct NodeInfo {
  int64_t rows = 0;
  int64_t rows_with_sigma = 0;  // Exact rows included.
  int64_t nonzeros = 0;
  std::vector<int32_t> unknowns;  // Positions in OpenReply::unknowns.
  // Among the rows that are not zero; both 0 where there is none.
  double smallest_row_norm = 0;
  double largest_row_norm = 0;
  double reading_norm = 0;
  uint64_t fingerprint = 0;  // Differs when the equations do.
  std::vector<Op> ops;       // The rounds that it can run.
  std::string version;       // Of its software, for people.
  uint64_t revision = 0;
  std::vector<int32_t> excluded;  // The positions in SolveSettings::excluded that it left out.

  int64_t exact_rows = 0;
  int64_t correlated_rows = 0;
  // The id of the first. Empty also where the node has several rows and no sigma at all.
  std::string row_without_sigma;
  std::vector<SkippedRow> skipped;
  int64_t skipped_unlisted = 0;       // Further skipped rows, for which the reply had no room.
  std::vector<std::string> warnings;  // What it noticed in its files.
  int64_t numbered = 0;               // Its own part of OpenReply::numbered.

  bool Offers(Op op) const { return std::ranges::find(ops, op) != ops.end(); }

  void Revise(const Revision& latest) {
    revision = latest.revision;
    fingerprint = latest.fingerprint;
    reading_norm = latest.reading_norm;
    if (!latest.has_new_sigmas) return;
    smallest_row_norm = latest.smallest_row_norm;
    largest_row_norm = latest.largest_row_norm;
    rows_with_sigma = latest.rows_with_sigma;
    row_without_sigma = latest.row_without_sigma;
  }
};

struct OpenReply {
  // The unknowns that some row of the subtree mentions. Vectors on this edge are in this order.
  std::vector<std::string> unknowns;
  // For each of them: the norm of its column, and its largest coefficient relative to the norm of
  // that coefficient's row. 0, or an empty list, means not known.
  std::vector<double> column_norms;
  std::vector<double> column_shares;
  // Unknowns that are declared, whether or not a row mentions them: these names, and the names "1"
  // to `numbered`.
  std::vector<std::string> unused;
  int64_t numbered = 0;
  bool is_complex = false;
  std::vector<NodeInfo> nodes;  // One for each node of the request's tree.
};

// What makes a reply for a tree of this many nodes unusable, or "" if nothing does.
std::string FlawIn(const OpenReply& reply, size_t nodes);

}  // namespace treesolve
