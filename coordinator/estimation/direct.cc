#include "coordinator/estimation/direct.h"

#include <cmath>

#include "common/base/text.h"
#include "common/rounds/gram.h"
#include "common/rounds/insistence.h"
#include "common/rounds/substitute.h"
#include "coordinator/solvers/stopping_rule.h"

namespace treesolve {
namespace {

// A row this many times heavier than those that check it has a redundancy of 1e-8, which is near
// the least that the plain factors can tell from 0.
constexpr double kStiff = 1e4;

// Rounding x moves a residual by ε times its terms. With a large offset, that could part tied
// scores.
bool IsStiffOrOffset(const System& system) {
  if (system.Sum(&NodeInfo::rows_with_sigma) == 0) return false;
  double lightest = HUGE_VAL;
  double heaviest = 0;
  for (const NodeInfo& node : system.reply.nodes) {
    if (node.largest_row_norm > 0) lightest = std::min(lightest, node.smallest_row_norm);
    heaviest = std::max(heaviest, node.largest_row_norm);
  }
  return heaviest > kStiff * lightest || kEpsilon * system.ReadingNorm() > kTiedScores / 10;
}

// The normal equations need a full rank, and squares that are in range. Below a few thousand
// non-zeros they save no time to speak of, and Householder's factors give every digit.
bool SuitsGram(const System& system, const SolveOptions& options) {
  constexpr double kRange = 1e60;
  return !system.is_complex && system.Sum(&NodeInfo::nonzeros) >= options.least_nonzeros_for_gram &&
         (options.damp > 0 || system.Rows() >= std::ssize(system.reply.unknowns)) &&
         std::max({system.Scale(), system.ReadingNorm(), options.damp}) < kRange &&
         system.Faintest() > 1 / kRange &&
         !system.NodeWithout({GramRound::kOp, SubstituteRound::kOp});
}

}  // namespace

std::optional<std::string> WhatNeedsWeights(const Problem& problem) {
  const System& system = problem.session.system();
  const SolveOptions& options = problem.options;
  for (size_t i = 0; i < system.tree.size(); ++i) {
    const NodeInfo& node = system.reply.nodes[i];
    if (node.exact_rows == 0 && node.correlated_rows == 0) continue;
    return (node.exact_rows > 0 ? "the exact rows of node " : "the correlations of node ") +
           Quoted(system.tree[i].name);
  }
  if (options.robust != Robust::kNone) return Flag(&SolveOptions::robust);
  if (options.residuals) return Flag(&SolveOptions::residuals);
  if (!options.bounds.empty()) return Flag(&SolveOptions::bounds);
  if (!options.has_bounds()) return std::nullopt;
  return CommonBoundFlag(options);
}

std::optional<std::string> NodeWithoutWeights(const System& system) {
  return system.NodeWithout({WeighRound::kOp, CorrectRound::kOp, ConflictRound::kOp,
                             NullBasisRound::kOp, AssessRound::kOp});
}

void DirectSolver::Solve(Outcome& outcome) {
  if (SolveWithin({kMaxFactorOperations, kInsistentScalars}, outcome) != QrResult::kTooDear) return;
  const std::optional<std::string> need = WhatNeedsWeights(problem_);
  throw Error(ErrorKind::kLimit, "the factors for qr are past the limit on one node" +
                                     (need ? ", and no other method can honour " + *need
                                           : "; use cgls or kaczmarz-cg"));
}

bool DirectSolver::RunWeighted(Outcome& outcome) {
  try {
    weighted_->Solve(outcome);
    // Where the plain factors can serve, they may be sure of what these are not.
    if (outcome.status == Status::kConverged || WhatNeedsWeights(problem_)) return true;
  } catch (const TooDear&) {
  }
  weighted_.reset();
  outcome.Restart(problem_.x0);
  return false;
}

bool DirectSolver::TryWeighted(const FactorBudget& budget, Outcome& outcome) {
  outcome.Restart(problem_.x0);
  weighted_.emplace(problem_, budget);
  return RunWeighted(outcome);
}

QrResult DirectSolver::SolveWithin(const FactorBudget& budget, Outcome& outcome) {
  const System& system = problem_.session.system();
  const std::optional<std::string> old_node = NodeWithoutWeights(system);
  // Only the last factorisation that could serve may insist.
  const bool is_insistent = budget.scalars >= kInsistentScalars;
  weighted_.reset();
  if (const std::optional<std::string> need = WhatNeedsWeights(problem_)) {
    if (old_node)
      throw BadInput("node " + Quoted(*old_node) + " is too old to honour " + *need +
                     "; upgrade it");
    return TryWeighted(is_insistent ? budget : kLargestBudget, outcome) ? QrResult::kDone
                                                                        : QrResult::kTooDear;
  }
  if (!old_node) {
    if (!IsStiffOrOffset(system)) {
      if (SuitsGram(system, problem_.options)) {
        const QrResult result = plain_.SolveByGram(budget, outcome);
        if (result != QrResult::kDeferred) return result;
      }
      const QrResult result = plain_.SolveWithin(budget, /*may_defer=*/true, outcome);
      if (result != QrResult::kDeferred) return result;
    }
    if (TryWeighted(is_insistent ? kLargestBudget : budget, outcome)) return QrResult::kDone;
  }
  plain_.obstacle = old_node ? "node " + Quoted(*old_node) + " is too old"
                             : "the factors are too large or too uncertain";
  return plain_.SolveWithin(budget, /*may_defer=*/false, outcome);
}

bool DirectSolver::Reuse(Outcome& outcome) {
  // New sigmas need new factors, but no new solve while the normal equations still serve. With
  // damping, those could not give the new norms of the columns.
  const RoundRunner& runner = problem_.session.runner;
  if (runner.notice().has_new_sigmas && !weighted_ && plain_.has_converged_by_gram() &&
      problem_.options.damp == 0) {
    if (plain_.SolveByGram(kLargestBudget, outcome) != QrResult::kDone ||
        IsStiffOrOffset(runner.system()) || !SuitsGram(runner.system(), problem_.options)) {
      throw Reshaped();
    }
    return true;
  }
  return weighted_ ? RunWeighted(outcome) : plain_.Reuse(outcome);
}

}  // namespace treesolve
