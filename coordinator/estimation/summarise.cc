#include "coordinator/estimation/summarise.h"

#include <algorithm>
#include <cmath>

#include "common/transport/narrow_wire.h"
#include "coordinator/estimation/box.h"
#include "coordinator/solvers/exactness.h"

namespace treesolve {
namespace {

// The distance from the rows at which an iteration may stop, as a share of the tolerance. See
// StoppingRule::CloseDistance.
constexpr double kUnseenShare = 1e-4;

int64_t BytesSaved(const RoundRunner& runner, Wire wire) {
  int64_t for_one = 0;
  for (const System::EdgeWidth& edge : runner.system().EdgeWidths()) {
    const size_t length = edge.unknowns * runner.system().width();
    for_one += static_cast<int64_t>(WireBytes(Wire::kF64, length) - WireBytes(wire, length));
  }
  return 2 * for_one * runner.impaired_vectors();
}

Answer KindOfAnswer(const System& system, const SolveOptions& options, const Outcome& outcome,
                    double start_norm) {
  if (outcome.is_exact) return *outcome.is_exact ? Answer::kExact : Answer::kLeastSquares;
  if (outcome.fit) {
    // An x that has not converged cannot excuse more than a converged one would.
    double error = std::min(outcome.error_estimate.value_or(0), options.tolerance);
    // An iteration may stop this near the rows, with an error along a direction that it has not
    // seen.
    if (outcome.method != Method::kQr) {
      error =
          std::max(error, kUnseenShare * AllowedError(system, options.tolerance, Norm(outcome.x)));
    }
    const Fit& fit = *outcome.fit;
    if (FitsExactly(system, outcome.x, start_norm, error, fit)) return Answer::kExact;
    // No x can reach the reading of a zero row, so one that satisfies all the others fits best.
    if (fit.max_zero_row_reading > 0 && IsNearEveryRow(system, outcome.x, start_norm, error, fit))
      return Answer::kLeastSquares;
  }
  return Projects(outcome.method) ? Answer::kWeighted : Answer::kLeastSquares;
}

std::vector<NodeSummary> DescribeNodes(const RoundRunner& runner, const std::optional<Fit>& fit) {
  const System& system = runner.system();
  std::vector<NodeSummary> nodes;
  for (size_t i = 0; i < system.tree.size(); ++i) {
    nodes.push_back({.name = system.tree[i].name,
                     .parent = system.tree[i].parent,
                     .rows = system.reply.nodes[i].rows,
                     .residual_norm = fit ? fit->nodes[i].residual_norm : NAN,
                     .bytes = fit ? fit->nodes[i].bytes : 0,
                     .revision = system.reply.nodes[i].revision});
  }
  nodes.front().bytes = runner.root_bytes();
  return nodes;
}

}  // namespace

Summary Summarise(const Problem& problem, const Listing& listing, const Outcome& outcome,
                  Scalars start) {
  const auto& [session, options, x0] = problem;
  const std::optional<Fit>& fit = outcome.fit;
  Summary summary;
  summary.status = outcome.status;
  summary.status_reason = outcome.reason;
  summary.method = outcome.method;
  summary.method_reason = outcome.method_reason;
  summary.omega = outcome.omega;
  summary.omega_rounds = outcome.omega_rounds;
  summary.noise = outcome.noise;
  summary.rounds = session.log.rounds();
  summary.bytes = session.runner.bytes();
  summary.seconds = session.log.seconds();
  summary.residual_norm = fit ? fit->residual_norm : NAN;
  summary.error_estimate = outcome.error_estimate;
  summary.rank = outcome.rank;
  summary.condition = outcome.condition;
  summary.nodes = DescribeNodes(session.runner, fit);
  summary.warnings = outcome.warnings;
  summary.answer = KindOfAnswer(session.system(), options, outcome, Norm(x0));
  if (options.wire != Wire::kF64) summary.bytes_saved = BytesSaved(session.runner, options.wire);
  BoxOf(options, listing.names()).Clamp(start.real);
  summary.x = listing.FromRound(outcome.x, std::move(start));
  for (const size_t place : listing.UnobservedPlaces()) {
    summary.unobserved.push_back(listing.names()[place]);
  }
  return summary;
}

}  // namespace treesolve
