#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "common/base/vectors.h"
#include "common/rounds/assess.h"
#include "coordinator/model/summary.h"
#include "coordinator/session/fit_meter.h"

namespace treesolve {

// The rounding error in one Kaczmarz round, relative to the iterate: a few roundings a row.
inline constexpr double kStepRounding = 8 * std::numeric_limits<double>::epsilon();

// Unknowns that move together in the null space, and apart from all others.
struct NullGroup {
  std::vector<int32_t> unknowns;
  int64_t dimension = 0;
};

// A method's state and verdict. It is kept up to date, because any round may be the last.
// Vectors are over the unknowns that some row mentions, in the root's order.
struct Outcome {
  // The iterate is x + change. A correction kept apart from x keeps all its digits.
  Vector x;
  Vector change;  // Empty for zero.

  Method method = Method::kAuto;
  std::string method_reason;
  std::optional<double> omega;
  std::optional<int64_t> omega_rounds;

  Status status = Status::kStopped;
  std::string reason;
  std::optional<double> error_estimate;
  // Ax = b holds so closely that no weighting of the rows could move x past the tolerance.
  bool is_consistent = false;

  std::optional<int64_t> rank;
  std::optional<double> condition;
  std::optional<NoiseSummary> noise;
  std::vector<std::string> warnings;
  // What only a direct method finds.
  Vector deviations;  // Of the unknowns, for a sigma of 1.
  std::optional<std::vector<NullGroup>> null_groups;
  std::optional<int64_t> degrees_of_freedom;
  std::optional<bool> is_exact;  // Where the method can tell better than the fit's figures.
  std::vector<SuspectRow> rejected;
  std::vector<AssessedRow> rows;
  bool has_leverages = false;  // The nodes allow for them when they rank their rows.

  // The fit at x. Unless the method measures it itself, a round does so at the end.
  bool measures_itself = false;
  std::optional<Fit> fit;

  // Forgets all that was found.
  void Restart(const Vector& x0) {
    Outcome fresh;
    fresh.x = x0;
    fresh.method = method;
    fresh.method_reason = std::move(method_reason);
    *this = std::move(fresh);
  }

  Vector Iterate() const { return change.empty() ? x : Sum(x, change); }

  // Moves the change into x, unless that would overflow.
  void ApplyChange() {
    if (Vector sum = Iterate(); AllFinite(sum)) x = std::move(sum);
    change.clear();
  }

  void Converge() { End(Status::kConverged, "the estimated error is within the tolerance"); }
  void Diverge() {
    End(Status::kDiverged, "the steps keep growing; try a smaller " + Flag(&SolveOptions::omega));
  }
  void StopAtRounding() {
    End(Status::kStopped, "rounding errors keep the tolerance from being met or confirmed");
  }
  void StopInDoubtOfRank() {
    End(Status::kStopped,
        "A is so ill-conditioned that its rank is in doubt; try " + Flag(&SolveOptions::damp));
  }
  void End(Status how, std::string why) {
    status = how;
    reason = std::move(why);
  }
};

}  // namespace treesolve
