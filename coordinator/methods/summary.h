#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/named_vector.h"
#include "coordinator/methods/options.h"

namespace treesolve {

enum class Status { kConverged, kStopped, kDiverged, kPartial };

enum class Answer {
  kExact,         // Ax = b holds.
  kLeastSquares,  // x minimises ‖Ax − b‖, with damping if that was asked for.
  kWeighted,      // A Kaczmarz limit of an inconsistent system: it depends on omega and the tree.
};

struct NodeSummary {
  std::string name;
  int parent = -1;  // A position in Summary::nodes, or -1 for the root.
  int64_t rows = 0;
  double residual_norm = 0;  // NaN where it could not be measured.
  uint64_t bytes = 0;        // Both ways, on the edge above this node.
};

// The outcome of a solve. The table, the JSON and the files are views of it.
struct Summary {
  Status status = Status::kStopped;
  std::string status_reason;  // Why it ended, as a phrase for people.
  Answer answer = Answer::kExact;
  Method method = Method::kKaczmarz;
  std::string method_reason;  // Why `auto` chose it; empty where the user did.
  std::optional<double> omega;

  int64_t rounds = 0;
  uint64_t bytes = 0;
  double seconds = 0;

  NamedVector x;                         // Always finite; numbered unknowns come by number.
  std::vector<double> std_errors;        // Empty unless asked for.
  double residual_norm = 0;              // NaN where it could not be measured.
  std::optional<double> error_estimate;  // Relative.
  std::optional<int64_t> rank;
  std::optional<double> condition;

  std::vector<NodeSummary> nodes;  // In pre-order.
  std::vector<std::string> missing;
  std::vector<std::string> unobserved;
  std::vector<std::string> warnings;
};

// The names that users know, as in "converged" and "least-squares".
const char* Name(Status status);
const char* Name(Answer answer);

// 0, 3 or 4.
int ExitCode(Status status);

}  // namespace treesolve
